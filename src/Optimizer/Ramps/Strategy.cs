using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;

namespace Bridge.Optimizer.Ramps;

/// <summary>How a search gets to its ramp.</summary>
internal enum Strategy
{
    /// <summary>From the analytic law, on the lowest band and then on the full equation, both on the grid of the cloud at rest.</summary>
    Direct,

    /// <summary>From the <see cref="Drafts"/>, on the lowest band and then on the full equation, on grids that are fitted to the ramp.</summary>
    Drafted,

    /// <summary>The same, but the full equation only judges ramps and corrects the lowest band, because its gradients would cost too much.</summary>
    Mapped,
}

/// <summary>Picks the <see cref="Strategy"/> for a cloud.</summary>
internal static class Strategies
{
    /// <summary>
    /// Where repulsion lifts this share of the atoms out of the lowest band, a direct search needs hundreds of full gradients.
    /// That takes too long from this many point updates a run on.
    /// </summary>
    private const double Crowded = 1e-4;
    private const double CrowdedWork = 2e7;

    /// <summary>Up to this many point updates on a fitted grid, for all members together, a gradient takes a fraction of a second.</summary>
    private const double GradientWork = 5e7;

    /// <param name="experiment">The cloud and the goal.</param>
    /// <param name="usual">The grid of the cloud at rest.</param>
    public static bool NeedsDrafts(Experiment experiment, Resolution usual)
    {
        var model = experiment.Model;
        if (!experiment.Goal.WantsFlatness || !model.HasRadialMotion)
        {
            return false;
        }

        double duration = experiment.RampAndHold;
        return experiment.OptimizesHold || model.Falls || Simulation.IsLarge(usual, duration)
            || (usual.Work(duration) > CrowdedWork && BandInteraction.Dressing(model.DepthEr, model.PeakInteraction / model.Recoil) > Crowded);
    }

    /// <param name="plain">The plain ramp on the cloud.</param>
    public static Strategy WithDrafts(Trial plain) =>
        CheckedRun.Finely(plain).Work(plain.Duration) * plain.Experiment.Goal.Robustness.CentreAndCorners().Count <= GradientWork
            ? Strategy.Drafted
            : Strategy.Mapped;
}
