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
            json[key] = double.IsFinite(value) ? value : null;
        }

        return json;
    }

    /// <summary>The figures, and how far refinement moved them.</summary>
    public static JsonObject Json(SimulationResult result)
    {
        var json = Json(result.Figures);
        json["model"] = result.IsOnLowestBand ? "lowest-band" : "full-equation";
        json["geometry"] = result.GeometryName;
        if (result.Convergence is { } convergence)
        {
            json["convergence"] = new JsonObject
            {
                ["converged"] = convergence.Warning is null,
                ["checked_on"] = convergence.BySite is null ? "full-equation" : "lowest-band-and-one-row",
                ["points"] = convergence.Resolution.Points,
                ["sites"] = convergence.Resolution.Sites,
                ["rings"] = convergence.Resolution.Across.Rows,
                ["steps"] = convergence.Steps,
                ["change_with_finer_grid"] = Json(convergence.ByGrid),
                ["change_with_larger_box"] = Json(convergence.ByBox),
                ["change_with_half_step"] = Json(convergence.ByTimeStep),
            };
            if (convergence.BySite is { } bySite)
            {
                json["convergence"]!["bound_within_sites"] = Json(bySite);
            }
        }

        return json;
    }

    /// <summary>A line for each figure.</summary>
    public static string Text(Figures figures) => string.Join(Environment.NewLine, Named(figures).Select(Text));

    public static string Text(KeyValuePair<string, double> figure) => $"{figure.Key,-17} {Readable.Number(figure.Value, 4)}";

    /// <summary>The main figures on one line.</summary>
    public static string Line(Figures figures) =>
        $"phase_spread {Readable.Number(figures.PhaseSpread, 4)}, excited_fraction {Readable.Number(figures.ExcitedFraction)}"
        + string.Concat(Optional(figures).Select(figure => $", {figure.Key} {Readable.Number(figure.Value)}"));

    /// <summary>Says so if the waveform's end is not the experiment's.</summary>
    public static string[] DurationWarning(Waveform waveform, Experiment experiment)
    {
        string ends = Invariant($"ends at {waveform.DurationUs} µs, and the ramp of {experiment.Name} at {experiment.DurationUs} µs");
        return Math.Abs(waveform.DurationUs - experiment.DurationUs) > 1e-6 ? [$"The waveform {ends}. Figures are at the waveform's end."] : [];
    }

    public static List<KeyValuePair<string, double>> Named(Figures figures) =>
    [
        new("phase_spread", figures.PhaseSpread),
        new("phase_rms_rad", figures.PhaseRmsRad),
        new("cos_variance", figures.CosVariance),
        new("excited_fraction", figures.ExcitedFraction),
        .. Optional(figures),
    ];

    /// <summary>Those that have a value.</summary>
    public static List<KeyValuePair<string, double>> Present(params (string Key, double? Value)[] figures)
    {
        List<KeyValuePair<string, double>> present = [];
        foreach (var (key, value) in figures)
        {
            if (value is { } known)
            {
                present.Add(new(key, known));
            }
        }

        return present;
    }

    private static List<KeyValuePair<string, double>> Optional(Figures figures) => Present(
        ("site_spread", figures.SiteSpread),
        ("held_phase_spread", figures.HeldPhaseSpread),
        ("held_site_spread", figures.HeldSiteSpread),
        ("slosh_um", figures.SloshUm));
}
