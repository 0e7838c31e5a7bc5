using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Measures;

/// <summary>A state summed across the lattice, with the axis's gauge taken off. Each position along it is one slice.</summary>
/// <param name="Phasors">P = Σ|ψ|ψ of each slice.</param>
/// <param name="Atoms">N = Σ|ψ|² of each slice.</param>
/// <param name="Mean">The sum of all P: ⟨exp(iθ)⟩ for a normalised state.</param>
/// <param name="Norm">The sum of all N.</param>
internal sealed record SliceSums(Complex[] Phasors, double[] Atoms, Complex Mean, double Norm)
{
    /// <param name="axis">The axis of each row.</param>
    /// <param name="state">Any whole number of rows.</param>
    [MethodImpl(Jit.Hot)]
    public static SliceSums Of(EvenAxis axis, ReadOnlySpan<Complex> state)
    {
        var phasors = new Complex[axis.Count];
        double[] atoms = new double[axis.Count];
        var mean = Complex.Zero;
        double norm = 0;
        for (int start = 0; start < state.Length; start += atoms.Length)
        {
            var row = state.Slice(start, atoms.Length);
            for (int slice = 0; slice < row.Length; slice++)
            {
                double density = Amplitudes.Norm(row[slice]);
                phasors[slice] += Math.Sqrt(density) * row[slice];
                atoms[slice] += density;
            }
        }

        for (int slice = 0; slice < atoms.Length; slice++)
        {
            phasors[slice] *= Complex.Conjugate(axis.GaugeAt(slice));
            mean += phasors[slice];
            norm += atoms[slice];
        }

        return new SliceSums(phasors, atoms, mean, norm);
    }
}
