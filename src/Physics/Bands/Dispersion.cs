using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Bands;

/// <summary>The lowest band's energy above its bottom, in recoil energies, for each wave of an axis and a ladder of depths.</summary>
internal sealed class Dispersion
{
    private const int Rungs = 48;

    private readonly Column[] _rungs = new Column[Rungs + 1];

    public Dispersion(SpectralAxis axis, double wavenumber, double maxDepthEr, BandInteraction? interaction = null)
    {
        RungEr = maxDepthEr / Rungs;
        double[] quasimomenta = new double[axis.Count];
        for (int i = 0; i < axis.Count; i++)
        {
            quasimomenta[i] = axis.MomentumAt(i) / wavenumber;
        }

        for (int rung = 0; rung <= Rungs; rung++)
        {
            double depthEr = rung * RungEr;
            double bottomEr = LowestEnergyEr(depthEr, 0);
            double hopping = interaction?.Hopping?.Interpolate(depthEr) ?? 1;
            _rungs[rung] = Column.Of(axis.Count, i => hopping * (LowestEnergyEr(depthEr, quasimomenta[i]) - bottomEr));
        }
    }

    public double RungEr { get; }

    /// <summary>r, the band's curvature at its bottom over that of a free atom.</summary>
    public static double Curvature(double depthEr)
    {
        const double SmallQuasimomentum = 0.02;
        double riseEr = LowestEnergyEr(depthEr, SmallQuasimomentum) - LowestEnergyEr(depthEr, 0);
        return riseEr / (SmallQuasimomentum * SmallQuasimomentum);
    }

    /// <summary>The lowest energy at a quasimomentum between 0 and 1, in units of k, to about 1e-10.</summary>
    /// <remarks>
    /// Newton's method on the determinant of the tridiagonal Hamiltonian, which climbs to the lowest root from below.
    /// With the diagonal d_m and the coupling c, the determinant of H − E is the product of the pivots:
    /// <code>
    /// p_m = d_m − E − c²/p_(m−1)      p_m′ = −1 + c² p_(m−1)′/p_(m−1)²      ΔE = −det/det′ = −1/Σ (p_m′/p_m)
    /// </code>
    /// A table takes thousands of these, and a general eigensolver is too slow for that (see the kernel benchmarks).
    /// </remarks>
    [MethodImpl(Jit.Hot)]
    public static double LowestEnergyEr(double depthEr, double quasimomentum)
    {
        if (depthEr == 0)
        {
            return quasimomentum * quasimomentum;
        }

        int harmonics = BlochBands.Harmonics(depthEr);
        double couplingSquared = depthEr * depthEr / 16;
        double energy = 0;
        double step;
        do
        {
            double inversePivot = 0;
            double pivotSlope = 0;
            double logDerivative = 0;
            for (int m = -harmonics; m < harmonics; m++)
            {
                double momentum = quasimomentum + (2 * m);
                double eliminated = couplingSquared * inversePivot;
                pivotSlope = (eliminated * inversePivot * pivotSlope) - 1;
                inversePivot = 1 / ((momentum * momentum) + (depthEr / 2) - energy - eliminated);
                logDerivative += pivotSlope * inversePivot;
            }

            step = double.IsFinite(logDerivative) ? -1 / logDerivative : 0;
            energy += step;
        }
        while (step > 1e-7);
        return energy;
    }

    /// <summary>The two rungs around a depth, and how far it lies from the lower to the upper.</summary>
    public (Column Lower, Column Upper, double Fraction) Around(double depthEr)
    {
        int lower = Math.Clamp((int)(depthEr / RungEr), 0, Rungs - 1);
        return (_rungs[lower], _rungs[lower + 1], (depthEr / RungEr) - lower);
    }
}
