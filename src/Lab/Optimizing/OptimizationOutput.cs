using System.Text.Json;
using System.Text.Json.Nodes;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Waveforms;

namespace Bridge.Lab.Optimizing;

/// <summary>result.json. It holds no time and no folder, so the same inputs give the same bytes.</summary>
internal static class OptimizationOutput
{
    private const int ResultVersion = 1;

    public static JsonObject ToJson(this Optimization run)
    {
        var json = run.Result.Simulated is { } simulated ? FigureOutput.Json(simulated) : FigureOutput.Json(run.Result.Figures);
        json["verified"] = run.Result.IsVerified;
        json["plain_ramp_is_best"] = run.Result.IsPlain;
        json.Insert(0, FormatVersion.Key, ResultVersion);
        json["history"] = Json.Array(run.Result.History);
        json["iterations"] = run.Result.Iterations;
        json["stop_reason"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(run.Result.StopReason.ToString());
        json["limits_reached"] = Json.Array(run.Result.LimitsReached);
        json["warnings"] = Json.Array(run.Warnings);
        if (run.RealCloud?.PhaseSpread is { } spread)
        {
            json[RadialEstimate.JsonKey] = spread;
        }

        if (run.Afterwards is { } afterwards)
        {
            json["estimate_after_ramp"] = new JsonObject { ["hold_ms"] = Afterwards.HoldMs, ["worst_spread"] = afterwards.Spread };
        }

        if (run.Worth is { } worth)
        {
            json["plain_ramp_needs_ms"] = worth.PlainDurationMs;
            json["remarks"] = Json.Array(worth.Remarks);
        }

        if (run.Played is { } played)
        {
            json["as_played"] = FigureOutput.Json(played);
        }

        if (run.Sensitivity is { } sensitivity)
        {
            foreach (var (key, value) in Worst(sensitivity))
            {
                json[key] = value;
            }

            json["ensemble"] = Json.Array(sensitivity.Corners.Select(corner =>
            {
                var member = FigureOutput.Json(corner.Result);
                member["atoms_percent"] = 100 * corner.Deviation.Atoms;
                member["depth_percent"] = 100 * corner.Deviation.Depth;
                member["trap_percent"] = 100 * corner.Deviation.Trap;
                return member;
            }));
        }

        json["version"] = Product.Version;
        json["inputs"] = Inputs(run);
        return json;
    }

    /// <summary>The worst figures of an ensemble, under their keys.</summary>
    public static List<KeyValuePair<string, double>> Worst(Sensitivity sensitivity) => FigureOutput.Present(
        ("worst_phase_spread", sensitivity.WorstSpread),
        ("worst_held_phase_spread", sensitivity.WorstHeldSpread),
        ("worst_held_site_spread", sensitivity.WorstHeldSiteSpread));

    private static JsonObject Inputs(Optimization run)
    {
        static JsonObject Input(string path, string text) => new() { ["name"] = Path.GetFileName(path), ["text"] = text };
        var goal = run.Experiment.Goal;
        return new JsonObject
        {
            ["experiment"] = Input(run.Experiment.Name, run.Experiment.Source),
            ["apparatus"] = run.Apparatus is { } apparatus ? Input(apparatus.Name, apparatus.Toml) : null,
            ["guess"] = goal.GuessWaveform is { } guess ? Input(goal.Guess, WaveformFile.Format(guess)) : null,
            ["max_iterations"] = goal.MaxIterations,
            ["polish"] = goal.Polish,
        };
    }
}
