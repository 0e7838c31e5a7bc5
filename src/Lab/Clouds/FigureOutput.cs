using System.Text.Json.Nodes;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Reports.Layout;
using Bridge.Reports.Sections;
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

    /// <summary>A sentence on how well the cloud was loaded, and three numbers.</summary>
    public static Verdict Verdict(SimulationResult result, Experiment experiment, Figures? before = null)
    {
        var figures = result.Figures;
        double spread = figures.SpreadFor(experiment.Goal);
        string phase = experiment.Goal.Objective == ObjectiveKind.FlatSites ? "The phase from site to site" : "The phase across the cloud";
        string inBand = Invariant($"{Math.Floor(1e4 * (1 - figures.ExcitedFraction)) / 100:F2}% of the atoms are in the lowest band");
        var (tone, words) = (spread, figures.ExcitedFraction) switch
        {
            _ when result.Warning is not null => (Tone.Bad, "The figures have not converged, so they cannot be trusted."),
            ( < 0.01, < 0.01) => (Tone.Good, $"{phase} is flat to {Readable.Number(Math.Sqrt(spread), 2)} rad, and {inBand}."),
            ( < 0.1, _) => (Tone.Caution, $"{phase} varies by {Readable.Number(Math.Sqrt(spread), 2)} rad, and {inBand}."),
            _ => (Tone.Bad, $"{phase} is not flat."),
        };
        string? Was(double? value) => value is { } known ? $"{Readable.Number(known, 2)} with the plain ramp" : null;
        return new Verdict(
            tone,
            words,
            new KeyFigure("Phase spread", Readable.Number(figures.PhaseSpread), Was(before?.PhaseSpread)),
            figures.SiteSpread is { } sites
                ? new KeyFigure("Site spread", Readable.Number(sites), Was(before?.SiteSpread))
                : new KeyFigure("Phase rms (rad)", Readable.Number(figures.PhaseRmsRad), Was(before?.PhaseRmsRad)),
            new KeyFigure("Excited fraction", Readable.Number(figures.ExcitedFraction), Was(before?.ExcitedFraction)));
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
