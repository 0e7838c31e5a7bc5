using System.Numerics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A measure of the phase, plus the excited fraction where a projector is given: without it, a flat phase could be had by never loading.
/// </summary>
internal sealed class CloudObjective(ObjectiveKind kind, IGeometry geometry, BandProjector? projector) : IObjective
{
    public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate)
    {
        double excited = projector?.ExcitedFraction(state, costate) ?? 0;
        double unevenness = kind switch
        {
            ObjectiveKind.CosVariance => PhaseMeasures.CosVariance(geometry, state, costate),
            ObjectiveKind.FlatSites => PhaseMeasures.SiteSpread(geometry, state, costate),
            _ => PhaseMeasures.Spread(geometry, state, costate),
        };
        return excited + unevenness;
    }
}
