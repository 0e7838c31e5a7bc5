using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bridge.Numerics.Vectors;

/// <summary>The inner loops, at one vector width. None allocates or checks bounds: operands must have the field's length.</summary>
internal abstract class Kernels
{
    /// <summary>What this processor can run, widest first.</summary>
    public static IReadOnlyList<Kernels> Available { get; } = FindAvailable();

    public abstract int Width { get; }

    /// <summary>The widest kernels that can transform this many points.</summary>
    public static Kernels For(int length) => Available.First(kernels => length % (kernels.Width * kernels.Width) == 0);

    public abstract void PassToSpectrum(in Field field, int radix, int stride, in Column twiddles);

    public abstract void PassFromSpectrum(in Field field, int radix, int stride, in Column twiddles);

    /// <summary>Transposes each square of vectors, so that what lay within a vector lies across them.</summary>
    public abstract void Transpose(in Field field);

    /// <summary>The innermost pass: a transform across each <see cref="Width"/> neighbouring vectors.</summary>
    public abstract void PassAcross(in Field field);

    /// <summary>Turns each value a and its mirror image b into scale·a ± factor·b.</summary>
    public abstract void Fold(in Field field, in Field factors, double scale);

    /// <summary>The adjoint of <see cref="Fold"/>.</summary>
    public abstract void Unfold(in Field field, in Field factors, double scale);

    public abstract void Multiply(in Field field, in Field factors);

    /// <summary>Multiplies by exp(−iθ).</summary>
    public abstract void Apply(in Field state, in Kick kick, in Column first, in Column second);

    /// <summary>Takes the state and its costate χ = −∂J/∂ψ* back through <see cref="Apply"/>.</summary>
    /// <returns>The derivative of J by each coefficient of the kick.</returns>
    public abstract Kick Undo(in Field state, in Field costate, in Kick kick, in Column first, in Column second);

    /// <summary>Multiplies by a square matrix across the rows: row r becomes Σ_j matrix[j·rows + r] × row j.</summary>
    public abstract void Mix(in RowSet rows, in Field matrix);

    /// <summary>
    /// The same at half the cost, for a matrix that commutes with mirroring the rows. It is given by its action on their even and
    /// their odd part, each counted from the middle outwards.
    /// </summary>
    public abstract void MixMirrored(in RowSet rows, in Field even, in Field odd);

    private static List<Kernels> FindAvailable()
    {
        List<Kernels> found = [];
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported)
        {
            found.Add(new KernelsOfWidth<Lanes512>());
        }

        if (Avx2.IsSupported && Fma.IsSupported)
        {
            found.Add(new KernelsOfWidth<Lanes256>());
        }

        if (Vector128.IsHardwareAccelerated)
        {
            found.Add(new KernelsOfWidth<Lanes128>());
        }

        found.Add(new KernelsOfWidth<Lane>());
        return found;
    }
}
