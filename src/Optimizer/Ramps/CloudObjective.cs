using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A measure of the phase, plus the excited fraction where a projector is given: without it, a flat phase could be had by never loading.
/// </summary>
/// <param name="kind">The measure. Null where a hold takes it instead.</param>
/// <param name="geometry">The grid.</param>
/// <param name="projector">Onto the lowest band.</param>
internal sealed class CloudObjective(ObjectiveKind? kind, IGeometry geometry, BandProjector? projector) : IObjective
{
    /// <summary>For each point, a number of size 1 that turns this model's phase into that of a better one.</summary>
    public Complex[]? Correction { get; init; }

    /// <summary>For <see cref="ObjectiveKind.TargetState"/>: the distance from the target.</summary>
    public IObjective? Target { get; init; }

    public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate)
    {
        var atRest = new RestFrame(geometry, state);
        var seen = Correction is null ? atRest.State : Turned(atRest.State, isBackwards: false);
        Complex[] ofSeen = costate.IsEmpty ? [] : new Complex[seen.Length];
        double excited = projector?.ExcitedFraction(seen, ofSeen) ?? 0;
        double unevenness = kind switch
        {
            null => 0,
            ObjectiveKind.TargetState => Target!.Evaluate(seen, ofSeen),
            ObjectiveKind.CosVariance => PhaseMeasures.CosVariance(geometry, seen, ofSeen),
            ObjectiveKind.FlatSites => PhaseMeasures.SiteSpread(geometry, seen, ofSeen),
            _ => PhaseMeasures.Spread(geometry, seen, ofSeen),
        };
        if (!costate.IsEmpty)
        {
            atRest.AddCostate(Correction is null ? ofSeen : Turned(ofSeen, isBackwards: true), costate);
        }

        return excited + unevenness;
    }

    [MethodImpl(Jit.Hot)]
    private Complex[] Turned(Complex[] values, bool isBackwards)
    {
        var turned = new Complex[values.Length];
        for (int point = 0; point < turned.Length; point++)
        {
            turned[point] = values[point] * (isBackwards ? Complex.Conjugate(Correction![point]) : Correction![point]);
        }

        return turned;
    }
}
