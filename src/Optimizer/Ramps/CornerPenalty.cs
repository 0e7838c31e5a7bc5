using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// The atoms that the corners of S would excite if none of their amplitudes cancelled. <see cref="ExcitationEstimate"/> lets them
/// cancel, and a search that the full equation's gradient never corrects would come to rely on that with spikes of S.
/// </summary>
/// <remarks>A jump of the depth's slope by ΔV′ leaves the amplitude m ΔV′/gap. Both m and the gap are taken at half the depth.</remarks>
internal sealed class CornerPenalty(ScaledModel model, BandTable bands, double intervalLength) : IPenalty
{
    /// <summary>Corners that come at the gap's own rate add up, and do far more than the sum of their squares.</summary>
    private const double Margin = 10;

    private readonly double _weight = Margin * Math.Pow(AmplitudePerSlope(model, bands) / intervalLength, 2);

    [MethodImpl(Jit.Hot)]
    public double Evaluate(double[] values, double[] gradient)
    {
        var lattice = new RampTable(values).Lattice;
        var slopes = new RampTable(gradient).Lattice;
        double cost = 0;
        for (int knot = 0; knot < lattice.Count; knot++)
        {
            // S is constant before the ramp and after it.
            int before = Math.Max(knot - 1, 0);
            int after = Math.Min(knot + 1, lattice.Count - 1);
            double corner = lattice[before] - (2 * lattice[knot]) + lattice[after];
            cost += _weight * corner * corner;
            slopes[before] += 2 * _weight * corner;
            slopes[knot] -= 4 * _weight * corner;
            slopes[after] += 2 * _weight * corner;
        }

        return cost;
    }

    private static double AmplitudePerSlope(ScaledModel model, BandTable bands)
    {
        double gap = model.Recoil * bands.GapEr.Interpolate(model.DepthEr / 2);
        return bands.ExcitationPerEr.Interpolate(model.DepthEr / 2) * model.DepthEr / gap;
    }
}
