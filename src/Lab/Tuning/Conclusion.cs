using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Optimizing;
using Bridge.Optimizer;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab.Tuning;

/// <summary>The ramp and apparatus to play from now on.</summary>
/// <param name="Waveform">The new ramp, or the starting one if nothing better was found.</param>
/// <param name="Apparatus">The fitted apparatus, or with the starting ramp the user's own.</param>
/// <param name="IsImproved">Which of the two it is.</param>
/// <param name="PredictedSpread">What the fitted bench should give with them. Null without a fit.</param>
/// <param name="PredictedStartSpread">What it should give with the starting ramp.</param>
/// <param name="Warnings">What the user must know.</param>
internal sealed record Conclusion(
    Waveform Waveform, ApparatusSettings Apparatus, bool IsImproved, double? PredictedSpread, double? PredictedStartSpread,
    IReadOnlyList<string> Warnings)
{
    /// <summary>A new ramp must promise this share of the old one's spread, uncertainty included.</summary>
    private const double WorthChanging = 0.8;

    /// <summary>Residuals above this many times the noise, squared, are worth a warning; far above it, the fit proves nothing.</summary>
    private const double PoorMisfit = 1.5;
    private const double HopelessMisfit = 25;

    public SecondEddyTest? SecondEddy { get; init; }

    /// <summary>What <c>optimize</c> would say of a ramp.</summary>
    public static string[] WarningsOf(Experiment experiment, RampResult result)
    {
        string? radial = RadialEstimate.Of(experiment, result.Waveform, result.Figures, CancellationToken.None).Warning;
        return radial is null ? [.. result.Warnings] : [.. result.Warnings, radial];
    }

    /// <summary>Optimises for the fitted bench, and compares that with the starting ramp on the same bench.</summary>
    public static Conclusion Draw(Experiment experiment, Waveform start, Evidence evidence, ImageModel model)
    {
        var file = evidence.Fit.Belief.File;
        if (evidence.Used.Count == 0)
        {
            return new Conclusion(start, file, IsImproved: false, null, null, ["No shot gave a usable image."]);
        }

        evidence.Update(thorough: true);
        var fit = evidence.Fit;
        var secondEddy = evidence.TrySecondEddy();
        List<string> warnings = secondEddy is { IsSignificant: true } ? [secondEddy.Finding] : [];
        if (fit.Misfit > PoorMisfit)
        {
            warnings.Add($"The model does not fit: its residuals are {Readable.Number(Math.Sqrt(fit.Misfit), 2)} times the images' noise."
                + " More shots may help. Also check the experiment file, and that the momentum axis is centred and in the lattice's ħk.");
        }

        var simulation = new Simulation(experiment.WithAtomFactor(fit.Belief.AtomGain));
        double Predict(ShotPlan plan)
        {
            var played = fit.Belief.Play(plan);
            return simulation.Run(played, new SimulationOptions { InitialTrap = played.Trap[0] }).Figures.SpreadFor(experiment.Goal);
        }

        double before = Predict(ShotPlanner.Plan(file, start, new PlanOptions()));
        var unchanged = new Conclusion(start, file, IsImproved: false, before, before, warnings) { SecondEddy = secondEddy };
        if (fit.Misfit > HopelessMisfit)
        {
            return unchanged;
        }

        try
        {
            var fitted = fit.Belief.ToApparatus();
            var result = new RampSearch(experiment, new RampOptions { Hardware = HardwareLimits.Of(fitted, experiment) })
                .Run(CancellationToken.None);
            var plan = ShotPlanner.Plan(fitted, result.Waveform, new PlanOptions());
            double after = Predict(plan) + fit.ExpectedRise(belief => model.QuickSpread(belief.Play(plan), belief.AtomGain));
            bool isWorthChanging = after < WorthChanging * before;
            if (!isWorthChanging)
            {
                return unchanged;
            }

            warnings.AddRange(WarningsOf(experiment, result));
            return new Conclusion(result.Waveform, fitted, IsImproved: true, after, before, warnings) { SecondEddy = secondEddy };
        }
        catch (InputException refusal)
        {
            return unchanged with { Warnings = [.. warnings, $"No ramp suits the fitted apparatus. {refusal.Message}"] };
        }
    }
}
