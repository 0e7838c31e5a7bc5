using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Sums over states that are stored as plain complex numbers.</summary>
internal static class Amplitudes
{
    /// <summary>|a|².</summary>
    public static double Norm(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>⟨left|right⟩.</summary>
    [MethodImpl(Jit.Hot)]
    public static Complex Overlap(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        Complex sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += Complex.Conjugate(left[i]) * right[i];
        }

        return sum;
    }

    /// <summary>2 Im⟨χ|D|ψ⟩ for the diagonal D = scale·shape + constant + density·|ψ|².</summary>
    [MethodImpl(Jit.Hot)]
    public static double Drive(
        ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, ReadOnlySpan<double> shape,
        double scale = 1, double constant = 0, double density = 0)
    {
        double sum = 0;
        for (int i = 0; i < state.Length; i++)
        {
            var chi = costate[i];
            var psi = state[i];
            double imaginaryOverlap = (chi.Real * psi.Imaginary) - (chi.Imaginary * psi.Real);
            double diagonal = (scale * shape[i]) + constant + (density * Norm(psi));
            sum += imaginaryOverlap * diagonal;
        }

        return 2 * sum;
    }
}
