using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Bands;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A slight cost on the mean square of K/K0 − g(S). Swings of K that are harmless in one dimension set a real cloud breathing radially,
/// so of two equally flat ramps this picks the one nearer the analytic law.
/// </summary>
internal sealed class LawPreference(BandTable bands, double fullDepthEr) : IPenalty
{
    private const double Weight = 1e-4;

    [MethodImpl(Jit.Hot)]
    public double Evaluate(double[] values, double[] gradient)
    {
        var ramp = new RampTable(values);
        var slopes = new RampTable(gradient);
        double weight = Weight / ramp.KnotCount;
        double cost = 0;
        for (int knot = 0; knot < ramp.KnotCount; knot++)
        {
            double depthEr = ramp.Lattice[knot] * fullDepthEr;
            double departure = ramp.Trap[knot] - bands.InteractionGain.Interpolate(depthEr);
            cost += weight * departure * departure;
            slopes.Trap[knot] += 2 * weight * departure;
            slopes.Lattice[knot] -= 2 * weight * departure * fullDepthEr * bands.InteractionGain.Differentiate(depthEr);
        }

        return cost;
    }
}
