using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>The atoms per unit of momentum along the lattice. It is even, and integrates to 1.</summary>
/// <param name="MomentumHbarK">Equally spaced momenta in units of the lattice's ħk, rising from negative to positive.</param>
/// <param name="Density">The share of the atoms per ħk.</param>
internal sealed record MomentumDistribution(double[] MomentumHbarK, double[] Density)
{
    /// <summary>The box is padded by this factor, so that a peak has several points.</summary>
    private const int Padding = 4;

    private static readonly ConditionalWeakTable<EvenAxis, EvenAxis> PaddedAxes = [];

    [MethodImpl(Jit.Hot)]
    public static MomentumDistribution Of(IGeometry geometry, ReadOnlySpan<Complex> state, double wavenumber)
    {
        int points = geometry.Axis.Count;
        int margin = (Padding - 1) * points / 2;
        var wide = PaddedAxes.GetValue(geometry.Axis, axis => new EvenAxis(Padding * axis.Count, Padding * axis.Length));
        var field = Field.Zero(wide.Count);
        double spacing = Math.Tau / wide.Length / wavenumber;
        double[] density = new double[2 * wide.Count];
        for (int start = 0; start < state.Length; start += points)
        {
            field.Re.Values.Clear();
            field.Im.Values.Clear();
            for (int i = 0; i < points; i++)
            {
                field[margin + i] = state[start + i] * Complex.Conjugate(geometry.Axis.GaugeAt(i)) * wide.GaugeAt(margin + i);
            }

            wide.ToMomentum(field);
            for (int i = 0; i < wide.Count; i++)
            {
                double share = Amplitudes.Norm(field[i]) / (2 * spacing);
                density[wide.Count + wide.WaveAt(i)] += share;
                density[wide.Count - 1 - wide.WaveAt(i)] += share;
            }
        }

        return new MomentumDistribution(Reals.Tabulate(density.Length, i => (i - wide.Count + 0.5) * spacing), density);
    }
}
