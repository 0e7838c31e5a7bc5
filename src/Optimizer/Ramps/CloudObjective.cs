using System.Numerics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A measure of the phase, plus the excited fraction where a projector is given: without it, a flat phase could be had by never loading.
/// </summary>
internal sealed class CloudObjective(ObjectiveKind kind, CloudGrid grid, BandProjector? projector) : IObjective
{
    public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate) =>
        (projector?.ExcitedFraction(state, costate) ?? 0) + kind switch
        {
            ObjectiveKind.CosVariance => PhaseMeasures.CosVariance(grid, state, costate),
            ObjectiveKind.FlatSites => PhaseMeasures.SiteSpread(grid, state, costate),
            _ => PhaseMeasures.Spread(grid, state, costate),
        };
}
