using Bridge.Optimizer.Problems;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// The atoms that repulsion alone keeps outside the lowest band, once the cloud rests in the last trap.
/// The lowest band cannot see them, and would otherwise squeeze the cloud at no cost.
/// </summary>
/// <remarks>Their share grows as the square of the peak interaction.</remarks>
internal sealed class RestingDressing(ScaledModel model) : IPenalty
{
    private const double Nudge = 1e-5;

    private readonly double _atStart = BandInteraction.Dressing(model.DepthEr, model.PeakInteraction / model.Recoil);
    private readonly double _gain = new BlochBands(model.DepthEr).InteractionGain;

    public double Evaluate(double[] values, double[] gradient)
    {
        double trap = new RampTable(values).Trap.Last;
        new RampTable(gradient).Trap.Last += (At(trap + Nudge) - At(trap - Nudge)) / (2 * Nudge);
        return At(trap);
    }

    /// <summary>The lattice multiplies the repulsion by g, so the loaded cloud is as dense as one with g times the atoms, over g.</summary>
    private double At(double trap)
    {
        var loaded = model.WithTrapFactor(Math.Max(trap, 0.01)) with { Interaction3D = _gain * model.Interaction3D };
        return model.PeakInteraction > 0 ? _atStart * Math.Pow(loaded.PeakInteraction / _gain / model.PeakInteraction, 2) : 0;
    }
}
