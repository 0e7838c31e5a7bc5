using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Ramps;

/// <summary>What a ramp does to a lab's cloud once its radial motion is let free.</summary>
internal static class RealCloud
{
    /// <summary>Up to this many point updates, a fraction of a second, the full equation is used. Beyond it, the lowest band.</summary>
    private const double CheapWork = 1e8;

    /// <summary>Sites × rows², the cost of a step across the lattice. This much takes a few seconds.</summary>
    private const double MaxBandSize = 5e6;

    /// <summary>
    /// The phase spread in a radial trap that follows K. Null unless the file is in laboratory units and freezes the radial motion.
    /// </summary>
    /// <exception cref="InputException">The cloud is too large for a radial grid.</exception>
    public static double? EstimateSpread(Experiment experiment, Waveform waveform, CancellationToken cancellation = default)
    {
        if (experiment.Lab is null || experiment.Model.HasRadialMotion)
        {
            return null;
        }

        var real = experiment.With(experiment.Model with { Radial = RadialMotion.FollowsTrap }).WithHold(0);
        var resolution = Resolution.Choose(real.Model, 1, real.Name);
        if (resolution.Work(waveform.DurationUs / real.TimeUnitUs) <= CheapWork)
        {
            return new Simulation(real).RunOnce(waveform, 1, cancellation).Figures.PhaseSpread;
        }

        if (resolution.Sites * Math.Pow(resolution.Across.Rows, 2) > MaxBandSize)
        {
            throw new InputException(
                $"It would take {resolution.Sites} sites{resolution.Across.SizeInWords}, which is too many for an estimate.");
        }

        return new Simulation(real).Estimate(waveform, new SimulationOptions(), cancellation).Figures.PhaseSpread;
    }
}
