using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A cost on the mean square distance from a ramp. A corrected sketch is right at that ramp, and its error grows as this square.
/// So a step is taken only if it gains more than it is likely to get wrong.
/// </summary>
internal sealed class Tether(RampTable anchor, double weight) : IPenalty
{
    [MethodImpl(Jit.Hot)]
    public double Evaluate(double[] values, double[] gradient)
    {
        double[] distance = Reals.Difference(values, anchor.Values);
        Reals.AddScaled(gradient, 2 * weight / anchor.KnotCount, distance);
        return weight * Reals.Dot(distance, distance) / anchor.KnotCount;
    }
}
