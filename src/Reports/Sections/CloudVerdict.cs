using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Reports.Layout;
using static System.FormattableString;

namespace Bridge.Reports.Sections;

/// <summary>A sentence on how well a cloud was loaded, and a few numbers.</summary>
internal static class CloudVerdict
{
    /// <summary>A spread below this earns the tick.</summary>
    public const double Flat = 0.01;

    public static Verdict Unverified { get; } = new(Tone.Caution, "The search was interrupted, and the figures of its ramp are not verified.");

    /// <param name="result">What the atoms did.</param>
    /// <param name="experiment">Says which spread was asked for, and for how long.</param>
    /// <param name="plain">What they do with the plain ramp.</param>
    public static Verdict Of(SimulationResult result, Experiment experiment, SimulationResult? plain = null)
    {
        var figures = result.Figures;
        var goal = experiment.Goal;
        double spread = figures.SpreadFor(goal);
        double heldMs = (result.Held[^1].TimeUs - result.After.TimeUs) / 1000;
        string phase = goal.Objective == ObjectiveKind.FlatSites ? "The phase from site to site" : "The phase across the cloud";
        string held = heldMs > 0 ? $" through a hold of {Readable.Number(heldMs)} ms" : "";
        string rms = $"{Readable.Number(Math.Sqrt(spread), 2)} rad{held}";
        string inBand = Invariant($"{Math.Floor(1e4 * (1 - figures.ExcitedFraction)) / 100:F2}% of the atoms are in the lowest band");
        var (tone, words) = (spread, figures.ExcitedFraction) switch
        {
            _ when result.Warning is not null => (Tone.Bad, "The figures have not converged, so they cannot be trusted."),
            ( < Flat, < 0.01) => (Tone.Good, $"{phase} is flat to {rms}, and {inBand}."),
            ( < 0.1, _) => (Tone.Caution, $"{phase} varies by {rms}, and {inBand}."),
            _ => (Tone.Bad, $"{phase} is not flat{held}."),
        };
        bool isPlainBetter = plain is not null && (!plain.IsOnLowestBand || result.Convergence is null)
            && PlainRamps.IsBetter(experiment, plain.Figures, figures) && plain != result;
        return new Verdict(tone, words, [.. Headlines(figures, goal, plain == result ? null : plain)])
            .Doubted(heldMs < 0.999 * experiment.HoldMs, $"The experiment asks for a hold of {Readable.Number(experiment.HoldMs)} ms.")
            .Doubted(figures.SloshUm > goal.SloshUm, "The cloud swings by more than limits.slosh_um.")
            .Doubted(isPlainBetter, "The plain ramp does better.");
    }

    /// <summary>Takes the tick away, and says why.</summary>
    public static Verdict Doubted(this Verdict verdict, bool hasCause, string why) => hasCause
        ? verdict with { Tone = verdict.Tone == Tone.Good ? Tone.Caution : verdict.Tone, Words = $"{verdict.Words} {why}" }
        : verdict;

    private static IEnumerable<Headline> Headlines(Figures figures, RampGoal goal, SimulationResult? plain)
    {
        var before = plain?.Figures;
        string about = plain is { IsOnLowestBand: true } ? "about " : "";
        Headline Key(string name, double value, double? withPlainRamp) =>
            new(name, Readable.Number(value), withPlainRamp is { } was ? $"{about}{Readable.Number(was, 2)} with the plain ramp" : null);

        if (figures is { HeldSiteSpread: { } heldSites } && goal.Objective == ObjectiveKind.FlatSites)
        {
            yield return Key("Held site spread", heldSites, before?.HeldSiteSpread);
        }
        else if (figures.HeldPhaseSpread is { } held)
        {
            yield return Key("Held phase spread", held, before?.HeldPhaseSpread);
        }

        yield return Key("Phase spread", figures.PhaseSpread, before?.PhaseSpread);
        yield return figures switch
        {
            { SloshUm: { } sloshUm } => Key("Slosh (µm)", sloshUm, null),
            { SiteSpread: { } sites } => Key("Site spread", sites, before?.SiteSpread),
            _ => Key("Phase rms (rad)", figures.PhaseRmsRad, before?.PhaseRmsRad),
        };
        yield return Key("Excited fraction", figures.ExcitedFraction, about.Length > 0 ? null : before?.ExcitedFraction);
    }
}
