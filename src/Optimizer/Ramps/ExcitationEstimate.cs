using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// What the lowest-band model cannot see: the atoms that a changing S lifts into the first even band, to first order in its speed.
/// </summary>
/// <remarks>
/// With V the depth and m(V) the excitation per recoil energy, their amplitude is A = ∫ m V′ exp(−i ∫ₜᵀ gap) dt. Its square is the
/// excited fraction, and its imaginary part ripples the phase, so the cost is |A|² + (Im A)². In a hold A keeps turning, and it is 2|A|².
/// Over interval j the depth rises by ΔV_j, and the gap turns the phase by φ_j. V′ is constant there, so
/// <code>A = Σ a_j ΔV_j,      a_j = m sinc(φ_j/2) exp(−iφ_j/2 − i Σ_(k&gt;j) φ_k)</code>
/// The mean depth V_j changes m and the sinc, half of its own interval's turn, and the whole turn of every earlier amplitude:
/// <code>∂A/∂V_j = b_j ΔV_j − iφ_j′ (a_j ΔV_j/2 + Σ_(k&lt;j) a_k ΔV_k)</code>
/// where b_j is a_j with m sinc replaced by its derivative.
/// </remarks>
internal sealed class ExcitationEstimate(ScaledModel model, BandTable bands, double intervalLength) : IPenalty
{
    /// <summary>The gap depends on the density. These shares of the peak stand for equal thirds of the atoms.</summary>
    private static readonly double[] DensitiesOnLine = [0.55, 0.87, 0.98];

    /// <summary>The same for fifths of a cloud in space.</summary>
    private static readonly double[] DensitiesInSpace = [0.25, 0.45, 0.59, 0.72, 0.87];

    public bool IsHeld { get; init; }

    public bool IsInSpace { get; init; }

    [MethodImpl(Jit.Hot)]
    public double Evaluate(double[] values, double[] gradient)
    {
        var lattice = new RampTable(values).Lattice;
        var shares = new IntervalShare[lattice.Count - 1];
        double[] densities = IsInSpace ? DensitiesInSpace : DensitiesOnLine;
        double share = 1.0 / densities.Length;
        double cost = 0;
        foreach (double density in densities)
        {
            var amplitude = Sum(lattice, density * model.PeakInteraction / model.Recoil, shares);
            double ripple = IsHeld ? Amplitudes.Norm(amplitude) : amplitude.Imaginary * amplitude.Imaginary;
            cost += share * (Amplitudes.Norm(amplitude) + ripple);

            // d(cost) = Re((2 Re A − 4i Im A) dA), with 4 Re A in a hold, and V = S × the experiment's depth.
            var weight = new Complex((IsHeld ? 4 : 2) * amplitude.Real, -4 * amplitude.Imaginary) * model.DepthEr * share;
            AddGradient(shares, weight, new RampTable(gradient).Lattice);
        }

        return cost;
    }

    [MethodImpl(Jit.Hot)]
    private static void AddGradient(IntervalShare[] shares, Complex weight, ControlColumn gradient)
    {
        Complex earlier = 0;
        for (int interval = 0; interval < shares.Length; interval++)
        {
            var share = shares[interval];
            var own = share.PerEr * share.RiseEr;
            var throughTurn = new Complex(0, share.TurnSlope) * (earlier + (own / 2));
            double byDepth = (weight * ((share.PerErSlope * share.RiseEr) - throughTurn)).Real;
            double byRise = (weight * share.PerEr).Real;
            gradient[interval] += (byDepth / 2) - byRise;
            gradient[interval + 1] += (byDepth / 2) + byRise;
            earlier += own;
        }
    }

    /// <summary>Returns A for atoms at this interaction energy, and fills in each interval's share.</summary>
    [MethodImpl(Jit.Hot)]
    private Complex Sum(ControlColumn lattice, double interactionEr, IntervalShare[] shares)
    {
        double radPerEr = model.Recoil * intervalLength;
        double laterTurns = 0;
        Complex amplitude = 0;
        for (int interval = shares.Length - 1; interval >= 0; interval--)
        {
            double startEr = lattice[interval] * model.DepthEr;
            double endEr = lattice[interval + 1] * model.DepthEr;
            double depthEr = (startEr + endEr) / 2;
            double turn = radPerEr * (bands.GapEr.Interpolate(depthEr) + (interactionEr * bands.GapShift.Interpolate(depthEr)));
            double turnSlope = radPerEr * (bands.GapEr.Differentiate(depthEr) + (interactionEr * bands.GapShift.Differentiate(depthEr)));
            var phasor = Complex.FromPolarCoordinates(1, -laterTurns - (turn / 2));

            var halfTurn = Math.SinCos(turn / 2);
            double sinc = 2 * halfTurn.Sin / turn;
            double excitation = bands.ExcitationPerEr.Interpolate(depthEr);
            double throughExcitation = bands.ExcitationPerEr.Differentiate(depthEr) * sinc;
            double throughSinc = excitation * (halfTurn.Cos - sinc) / turn * turnSlope;
            var share = new IntervalShare(
                phasor * (excitation * sinc), phasor * (throughExcitation + throughSinc), endEr - startEr, turnSlope);

            shares[interval] = share;
            amplitude += share.PerEr * share.RiseEr;
            laterTurns += turn;
        }

        return amplitude;
    }

    /// <summary>a, b, ΔV and φ′ of one interval.</summary>
    private readonly record struct IntervalShare(Complex PerEr, Complex PerErSlope, double RiseEr, double TurnSlope);
}
