using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Bands;

/// <summary>The lowest band's energy above its bottom, in recoil energies, for each wave of an axis and a ladder of depths.</summary>
internal sealed class Dispersion
{
    private const int Rungs = 48;

    private readonly Column[] _rungs = new Column[Rungs + 1];

    public Dispersion(Axis axis, double wavenumber, double maxDepthEr)
    {
        RungEr = maxDepthEr / Rungs;
        double[] quasimomenta = new double[axis.Count];
        for (int i = 0; i < axis.Count; i++)
        {
            quasimomenta[i] = axis.MomentumAt(i) / wavenumber;
        }

        for (int rung = 0; rung <= Rungs; rung++)
        {
            double depthEr = rung * RungEr, bottomEr = LowestEnergyEr(depthEr, 0);
            _rungs[rung] = Column.Of(axis.Count, i => LowestEnergyEr(depthEr, quasimomenta[i]) - bottomEr);
        }
    }

    public double RungEr { get; }

    /// <summary>The lowest energy at a quasimomentum between 0 and 1, in units of k, to about 1e-10.</summary>
    /// <remarks>
    /// Newton's method on the determinant of the tridiagonal Hamiltonian, which climbs to the lowest root from below.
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
        double couplingSquared = depthEr * depthEr / 16, energy = 0, step;
        do
        {
            double inversePivot = 0, slope = 0, logSlope = 0;
            for (int m = -harmonics; m < harmonics; m++)
            {
                double momentum = quasimomentum + (2 * m), carried = couplingSquared * inversePivot;
                slope = (carried * inversePivot * slope) - 1;
                inversePivot = 1 / ((momentum * momentum) + (depthEr / 2) - energy - carried);
                logSlope += slope * inversePivot;
            }

            step = double.IsFinite(logSlope) ? -1 / logSlope : 0;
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
