using System.Numerics;
using Bridge.Numerics.Vectors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bridge.Physics.Geometries;

/// <summary>The radial grid: rings at the zeros of J0 inside a hard wall, on which the radial kinetic energy converges spectrally.</summary>
internal sealed class Rings
{
    private readonly double[] _energies;

    /// <summary>Orthogonal: ring amplitudes of each radial wave, a wave per column.</summary>
    private readonly double[,] _waves;

    public Rings(int count, double wallRadius)
    {
        double[] zeros = [.. Enumerable.Range(1, count + 1).Select(BesselZero)];
        double[] slopes = [.. zeros.Select(zero => Math.Abs(SpecialFunctions.BesselJ(1, zero)))];
        double edge = zeros[count];
        Radii = [.. zeros[..count].Select(zero => zero * wallRadius / edge)];
        Areas = [.. slopes[..count].Select(slope => Math.PI * Math.Pow(2 * wallRadius / (edge * slope), 2))];
        _energies = [.. zeros[..count].Select(zero => Math.Pow(zero / wallRadius, 2) / 4)];

        // The discrete Hankel matrix is orthogonal only to about 1e-8. Its polar factor is so exactly, and keeps the norm.
        var hankel = Matrix<double>.Build.Dense(
            count, count, (i, j) => SpecialFunctions.BesselJ(0, zeros[i] * zeros[j] / edge) / (slopes[i] * slopes[j]));
        var svd = hankel.Svd();
        _waves = (svd.U * svd.VT).ToArray();
    }

    private Rings() => (Radii, Areas, _energies, _waves) = ([0], [1], [0], new double[,] { { 1 } });

    /// <summary>A single ring of unit area: the one-dimensional equation.</summary>
    public static Rings Frozen { get; } = new();

    public int Count => Radii.Length;

    public double[] Radii { get; }

    public double[] Areas { get; }

    /// <summary>A function of the radial kinetic energy, as a matrix for <see cref="Kernels.Mix"/>.</summary>
    public Field Response(Func<double, Complex> ofEnergy)
    {
        Complex[] values = [.. _energies.Select(ofEnergy)];
        return Field.Of(Count * Count, entry =>
        {
            Complex sum = 0;
            for (int wave = 0; wave < Count; wave++)
            {
                sum += values[wave] * (_waves[entry / Count, wave] * _waves[entry % Count, wave]);
            }

            return sum;
        });
    }

    private static double BesselZero(int number)
    {
        double zero = (number - 0.25) * Math.PI;
        for (int newtonStep = 0; newtonStep < 5; newtonStep++)
        {
            zero += SpecialFunctions.BesselJ(0, zero) / SpecialFunctions.BesselJ(1, zero);
        }

        return zero;
    }
}
