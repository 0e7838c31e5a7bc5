using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Optimizer;

/// <summary>Finds the ramp that an experiment file asks for.</summary>
public static class RampOptimizer
{
    /// <summary>Optimises K(t) and S(t) as the experiment's [optimize], [limits] and [robust] tables say.</summary>
    /// <param name="experiment">The cloud and the goal.</param>
    /// <param name="cancellation">Stops the search. The best ramp so far is still returned, and a small cloud is still simulated.</param>
    /// <exception cref="InputException">The guess cannot be read, or the problem is too large.</exception>
    public static RampResult Optimize(Experiment experiment, CancellationToken cancellation = default) =>
        new RampSearch(experiment, new RampOptions(), null, cancellation).Run(cancellation);
}
