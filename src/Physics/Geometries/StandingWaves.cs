using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Geometries;

/// <summary>The waves of definite kinetic energy on a set of rows.</summary>
/// <param name="Momenta">The momentum of each wave. Its energy is a quarter of the square.</param>
/// <param name="Amplitudes">Orthogonal: the amplitudes on the rows, with a wave in each column.</param>
internal sealed record StandingWaves(double[] Momenta, double[,] Amplitudes)
{
    /// <summary>The waves cos or sin((j + ½)πy/L) on the points y = (i + ½)L/n of one half of a box. They change sign from box to box.</summary>
    public static StandingWaves InHalfBox(int count, double halfWidth, Func<double, double> cosOrSin)
    {
        double[] momenta = Reals.Tabulate(count, wave => (wave + 0.5) * Math.PI / halfWidth);
        double[,] amplitudes = new double[count, count];
        for (int row = 0; row < count; row++)
        {
            for (int wave = 0; wave < count; wave++)
            {
                amplitudes[row, wave] = Math.Sqrt(2.0 / count) * cosOrSin(momenta[wave] * (row + 0.5) * halfWidth / count);
            }
        }

        return new StandingWaves(momenta, amplitudes);
    }

    /// <summary>The symmetric matrix that applies a function of the energy to the rows.</summary>
    public Field Matrix(Func<double, Complex> response)
    {
        int count = Momenta.Length;
        Complex[] values = Array.ConvertAll(Momenta, momentum => response(momentum * momentum / 4));
        return Field.Of(count * count, entry =>
        {
            Complex sum = 0;
            for (int wave = 0; wave < count; wave++)
            {
                sum += values[wave] * (Amplitudes[entry / count, wave] * Amplitudes[entry % count, wave]);
            }

            return sum;
        });
    }
}
