using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>Weighs the plain ramp against another.</summary>
internal static class PlainRamps
{
    /// <summary>A smaller lead than this is within the figures' error.</summary>
    private const double Lead = 0.98;

    /// <summary>A spread that no search could be shown to improve on.</summary>
    private const double Flat = 1e-5;

    /// <summary>Whether the lattice takes over two periods of the trap to rise, so that the plain ramp may be flat by itself.</summary>
    public static bool IsSlow(Experiment experiment) => experiment.Goal.WantsFlatness && experiment.TrapHz * experiment.RiseUs > 2e6;

    public static bool IsFlat(Experiment experiment, Figures plain) => plain.SpreadFor(experiment.Goal) < Flat && ExcitesNothing(experiment.Model, plain);

    /// <summary>It is better if it is flatter and excites no atoms, or if spread and excited fraction together are lower.</summary>
    public static bool IsBetter(Experiment experiment, Figures plain, Figures other)
    {
        var goal = experiment.Goal;
        if (goal.Objective == ObjectiveKind.CosVariance)
        {
            return plain.CosVariance < Lead * other.CosVariance;
        }

        var (spread, otherSpread) = (plain.SpreadFor(goal), other.SpreadFor(goal));
        return spread + plain.ExcitedFraction < Lead * (otherSpread + other.ExcitedFraction)
            || (spread < Lead * otherSpread && ExcitesNothing(experiment.Model, plain));
    }

    /// <summary>Atoms that repulsion keeps outside the lowest band at rest do not count: only a swollen cloud has fewer.</summary>
    /// <remarks>The factor 2 is for a line, whose atoms sit nearer its peak density than those of a cloud in space.</remarks>
    private static bool ExcitesNothing(ScaledModel model, Figures figures) =>
        figures.ExcitedFraction < Flat + (2 * BandInteraction.Dressing(model.DepthEr, model.PeakInteraction / model.Recoil));
}
