using System.Text.Json;
using System.Text.Json.Nodes;
using Bridge.Cli;
using Bridge.DeviceGateway.Api;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using Bridge.Reports.Sections;
using Bridge.Waveforms;

namespace Bridge.Lab.Optimizing;

/// <summary>result.json and report.html. Neither holds a time or a folder, so the same inputs give the same bytes.</summary>
internal static class OptimizationOutput
{
    private const int ResultVersion = 1;

    public static JsonObject ToJson(this Optimization run)
    {
        var json = FigureOutput.Json(run.Result.Simulated);
        json.Insert(0, FormatVersion.Key, ResultVersion);
        json["history"] = Json.Array(run.Result.History);
        json["iterations"] = run.Result.End.Iterations;
        json["stop_reason"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(run.Result.StopReason.ToString());
        json["limits_reached"] = Json.Array(run.Result.LimitsReached);
        json["warnings"] = Json.Array(run.Warnings);
        if (run.RealCloud.PhaseSpread is { } spread)
        {
            json[RadialEstimate.JsonKey] = spread;
        }

        if (run.Played is { } played)
        {
            json["as_played"] = FigureOutput.Json(played);
        }

        if (run.Sensitivity is { } sensitivity)
        {
            json["worst_phase_spread"] = sensitivity.WorstSpread;
            json["ensemble"] = Json.Array(sensitivity.Corners.Select(corner =>
            {
                var member = FigureOutput.Json(corner.Result);
                member["atoms_percent"] = 100 * corner.Deviation.Atoms;
                member["depth_percent"] = 100 * corner.Deviation.Depth;
                member["trap_percent"] = 100 * corner.Deviation.Trap;
                return member;
            }));
        }

        json["version"] = Application.Version;
        json["inputs"] = Inputs(run);
        return json;
    }

    public static Report ToReport(this Optimization run)
    {
        var experiment = run.Experiment;
        var result = run.Result;
        var report = new Report($"Optimised ramp for {Path.GetFileName(experiment.Name)}", FigureOutput.Verdict(
            result.Simulated, experiment, run.Plain.Figures));
        foreach (string warning in run.Warnings)
        {
            report.Warning(warning);
        }

        report.Ramps(("Optimised", result.Waveform), ("Plain ramp", experiment.PlainRamp())).Cloud(result.Simulated, run.Plain);
        if (run.Sensitivity is { } sensitivity)
        {
            AddSensitivity(report, sensitivity);
        }

        report.Convergence(result.Simulated, result.History, $"Iteration 0 is the guess. {run.WhyItStopped}");
        if (run.Plan is { } plan)
        {
            report.Commands(plan.Apparatus, [.. Messages.Tables(plan)], plan.Margins, result.Waveform.DurationUs);
        }

        report.Provenance(("Experiment", experiment.Name), ("Guess", experiment.Goal.GuessFile), ("Apparatus", run.Apparatus?.Name))
            .Listing(Path.GetFileName(experiment.Name), experiment.Source);
        return run.Apparatus is { } apparatus ? report.Listing(Path.GetFileName(apparatus.Name), apparatus.Toml) : report;
    }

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

    private static void AddSensitivity(Report report, Sensitivity sensitivity)
    {
        var plot = new LinePlot("Sensitivity", "Error (%)", "Phase spread") { LogY = true, Caption = "One error at a time." };
        foreach (var curve in sensitivity.Curves)
        {
            plot.Line(curve.Name, [.. curve.Errors.Select(error => 100 * error)], curve.Spreads);
        }

        report.Section("Robustness").Figures(plot).Table(
            ["Atom number (%)", "Depth (%)", "Trap (%)", "Phase spread", "Excited fraction"],
            sensitivity.Corners.Select(corner =>
            {
                var error = corner.Deviation;
                var figures = corner.Result.Figures;
                double[] row = [100 * error.Atoms, 100 * error.Depth, 100 * error.Trap, figures.PhaseSpread, figures.ExcitedFraction];
                return Array.ConvertAll(row, value => Readable.Number(value));
            }));
    }
}
