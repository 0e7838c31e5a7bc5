using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Reports.Layout;
using static System.FormattableString;

namespace Bridge.Reports.Sections;

/// <summary>A sentence on how well a cloud was loaded, and three numbers.</summary>
internal static class CloudVerdict
{
    public static Verdict Of(SimulationResult result, Experiment experiment, Figures? before = null)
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
        return new Verdict(
            tone,
            words,
            Key("Phase spread", figures.PhaseSpread, before?.PhaseSpread),
            figures.SiteSpread is { } sites
                ? Key("Site spread", sites, before?.SiteSpread)
                : Key("Phase rms (rad)", figures.PhaseRmsRad, before?.PhaseRmsRad),
            Key("Excited fraction", figures.ExcitedFraction, before?.ExcitedFraction));
    }

    private static Headline Key(string name, double value, double? withPlainRamp) =>
        new(name, Readable.Number(value), withPlainRamp is { } was ? $"{Readable.Number(was, 2)} with the plain ramp" : null);
}
