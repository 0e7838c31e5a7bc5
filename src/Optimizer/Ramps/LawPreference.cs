using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Bands;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A slight cost on the mean square of K/K0 − g(S). Swings of K that are harmless in one dimension set a real cloud breathing radially,
/// so of two equally flat ramps this picks the one nearer the analytic law.
/// </summary>
internal sealed class LawPreference(BandTable bands, double depthEr) : IPenalty
{
    private const double Weight = 1e-4;

    [MethodImpl(Jit.Hot)]
    public double Evaluate(ReadOnlySpan<double> values, Span<double> gradient)
    {
        double cost = 0, weight = Weight * ControlCount / values.Length;
        for (int i = 0; i < values.Length; i += ControlCount)
        {
            double depth = values[i + Lattice] * depthEr, departure = values[i + Trap] - bands.InteractionGain.Interpolate(depth);
            cost += weight * departure * departure;
            gradient[i + Trap] += 2 * weight * departure;
            gradient[i + Lattice] -= 2 * weight * departure * depthEr * bands.InteractionGain.Differentiate(depth);
        }

        return cost;
    }
}
