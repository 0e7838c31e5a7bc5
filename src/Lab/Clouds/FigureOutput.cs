using System.Text.Json.Nodes;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Lab.Clouds;

/// <summary>A cloud's figures, as every command shows them.</summary>
internal static class FigureOutput
{
    public static JsonObject Json(Figures figures)
    {
        var json = new JsonObject();
        foreach (var (key, value) in Named(figures))
        {
            json[key] = value;
        }

        return json;
    }

    /// <summary>The figures, and how far refinement moved them.</summary>
    public static JsonObject Json(SimulationResult result)
    {
        var json = Json(result.Figures);
        if (result.Convergence is { } convergence)
        {
            json["convergence"] = new JsonObject
            {
                ["converged"] = convergence.Warning is null,
                ["points"] = convergence.Resolution.Points,
                ["sites"] = convergence.Resolution.Sites,
                ["rings"] = convergence.Resolution.Across.Rows,
                ["steps"] = convergence.Steps,
                ["change_with_finer_grid"] = Json(convergence.ByGrid),
                ["change_with_larger_box"] = Json(convergence.ByBox),
                ["change_with_half_step"] = Json(convergence.ByTimeStep),
            };
        }

        return json;
    }

    /// <summary>A line for each figure.</summary>
    public static string Text(Figures figures) =>
        string.Join(Environment.NewLine, Named(figures).Select(figure => $"{figure.Key,-18}{Readable.Number(figure.Value, 4)}"));

    /// <summary>The main figures on one line.</summary>
    public static string Line(Figures figures) =>
        $"phase_spread {Readable.Number(figures.PhaseSpread, 4)}, excited_fraction {Readable.Number(figures.ExcitedFraction)}"
        + (figures.SiteSpread is { } sites ? $", site_spread {Readable.Number(sites)}" : "");

    /// <summary>Says so if the waveform's end is not the experiment's.</summary>
    public static string[] DurationWarning(Waveform waveform, Experiment experiment)
    {
        string ends = Invariant($"ends at {waveform.DurationUs} µs, and the ramp of {experiment.Name} at {experiment.DurationUs} µs");
        return Math.Abs(waveform.DurationUs - experiment.DurationUs) > 1e-6 ? [$"The waveform {ends}. Figures are at the waveform's end."] : [];
    }

    public static List<KeyValuePair<string, double>> Named(Figures figures)
    {
        List<KeyValuePair<string, double>> named =
        [
            new("phase_spread", figures.PhaseSpread),
            new("phase_rms_rad", figures.PhaseRmsRad),
            new("cos_variance", figures.CosVariance),
            new("excited_fraction", figures.ExcitedFraction),
        ];
        if (figures.SiteSpread is { } sites)
        {
            named.Add(new("site_spread", sites));
        }

        return named;
    }
}
