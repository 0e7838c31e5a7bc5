using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <inheritdoc/>
internal sealed class Kernels<T> : Kernels
    where T : struct, ILanes<T>
{
    private const double TurnsPerRadian = 1 / Math.Tau;

    public override int Width => T.Count;

    public override void PassToSpectrum(in Field field, int radix, int stride, in Column twiddles) =>
        Butterflies<T, TwiddleOnWrite>.Pass(field, radix, stride, ref twiddles.First);

    public override void PassFromSpectrum(in Field field, int radix, int stride, in Column twiddles) =>
        Butterflies<T, TwiddleOnRead>.Pass(field, radix, stride, ref twiddles.First);

    public override void PassAcross(in Field field) => Butterflies<T, NoTwiddle>.Pass(field, T.Count, T.Count, ref field.Re.First);

    [MethodImpl(Jit.Hot)]
    public override void Transpose(in Field field)
    {
        ref double re = ref field.Re.First, im = ref field.Im.First;
        for (nint i = 0, length = field.Length; i < length; i += T.Count * T.Count)
        {
            T.Transpose(ref Unsafe.Add(ref re, i));
            T.Transpose(ref Unsafe.Add(ref im, i));
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Fold(in Field field, in Field factors, double scale)
    {
        ref double re = ref field.Re.First, im = ref field.Im.First, factorRe = ref factors.Re.First, factorIm = ref factors.Im.First;
        T scales = T.All(scale);
        for (nint low = 0, high = field.Length - T.Count; low < high; low += T.Count, high -= T.Count)
        {
            var a = ComplexLanes<T>.Load(ref re, ref im, low) * scales;
            var b = ComplexLanes<T>.Load(ref re, ref im, high).Reversed() * ComplexLanes<T>.Load(ref factorRe, ref factorIm, low);
            (a + b).Store(ref re, ref im, low);
            (a - b).Store(ref re, ref im, high);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Unfold(in Field field, in Field factors, double scale)
    {
        ref double re = ref field.Re.First, im = ref field.Im.First, factorRe = ref factors.Re.First, factorIm = ref factors.Im.First;
        T scales = T.All(scale);
        for (nint low = 0, high = field.Length - T.Count; low < high; low += T.Count, high -= T.Count)
        {
            ComplexLanes<T> a = ComplexLanes<T>.Load(ref re, ref im, low), b = ComplexLanes<T>.Load(ref re, ref im, high);
            ((a + b) * scales).Store(ref re, ref im, low);
            (a - b).TimesConjugate(ComplexLanes<T>.Load(ref factorRe, ref factorIm, low)).Reversed().Store(ref re, ref im, high);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Multiply(in Field field, in Field factors)
    {
        ref double re = ref field.Re.First, im = ref field.Im.First, factorRe = ref factors.Re.First, factorIm = ref factors.Im.First;
        for (nint i = 0, length = field.Length; i < length; i += T.Count)
        {
            (ComplexLanes<T>.Load(ref re, ref im, i) * ComplexLanes<T>.Load(ref factorRe, ref factorIm, i)).Store(ref re, ref im, i);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Apply(in Field state, in Kick kick, in Column first, in Column second)
    {
        ref double re = ref state.Re.First, im = ref state.Im.First, firsts = ref first.First, seconds = ref second.First;
        var turns = new Turns(kick);
        for (nint i = 0, length = state.Length; i < length; i += T.Count)
        {
            var psi = ComplexLanes<T>.Load(ref re, ref im, i);
            var phasor = Phasor.OfTurns(turns.At(T.Load(ref firsts, i), T.Load(ref seconds, i), psi.MagnitudeSquared()));
            psi.TimesConjugate(phasor).Store(ref re, ref im, i);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override Kick Undo(in Field state, in Field costate, in Kick kick, in Column first, in Column second)
    {
        ref double re = ref state.Re.First, im = ref state.Im.First, firsts = ref first.First, seconds = ref second.First;
        ref double costateRe = ref costate.Re.First, costateIm = ref costate.Im.First;
        var turns = new Turns(kick);
        T pushConstant = T.All(2 * kick.Density), pushSlope = T.All(4 * kick.DensitySquared);
        T byFirst = default, bySecond = default, byConstant = default, byDensity = default, byDensitySquared = default;
        for (nint i = 0, length = state.Length; i < length; i += T.Count)
        {
            ComplexLanes<T> psi = ComplexLanes<T>.Load(ref re, ref im, i), chi = ComplexLanes<T>.Load(ref costateRe, ref costateIm, i);
            T f = T.Load(ref firsts, i), s = T.Load(ref seconds, i), density = psi.MagnitudeSquared();

            // ∂J/∂θ = −2 Im(χ*ψ). As θ depends on |ψ|², that also pushes χ along ψ: the conjugate term of the costate equation.
            T overlap = T.SubtractProduct(chi.Re * psi.Im, chi.Im, psi.Re), weighted = overlap * density;
            byFirst = T.AddProduct(byFirst, overlap, f);
            bySecond = T.AddProduct(bySecond, overlap, s);
            byConstant += overlap;
            byDensity += weighted;
            byDensitySquared = T.AddProduct(byDensitySquared, weighted, density);
            chi = chi.Plus(psi, T.AddProduct(overlap * pushConstant, weighted, pushSlope));

            var phasor = Phasor.OfTurns(turns.At(f, s, density));
            (psi * phasor).Store(ref re, ref im, i);
            (chi * phasor).Store(ref costateRe, ref costateIm, i);
        }

        return new Kick(
            -2 * T.Sum(byFirst), -2 * T.Sum(bySecond), -2 * T.Sum(byConstant), -2 * T.Sum(byDensity), -2 * T.Sum(byDensitySquared));
    }

    [MethodImpl(Jit.Hot)]
    public override void Mix(in Field firstRow, int rows, in Field matrix)
    {
        nint count = rows, length = firstRow.Length, pitch = Field.RowPitch(firstRow.Length);
        ref double re = ref firstRow.Re.First, im = ref firstRow.Im.First, matrixRe = ref matrix.Re.First, matrixIm = ref matrix.Im.First;
        Span<double> copy = stackalloc double[2 * rows * T.Count];
        ref double copyRe = ref copy[0], copyIm = ref copy[rows * T.Count];
        for (nint i = 0; i < length; i += T.Count)
        {
            for (nint row = 0; row < count; row++)
            {
                ComplexLanes<T>.Load(ref re, ref im, i + (row * pitch)).Store(ref copyRe, ref copyIm, row * T.Count);
            }

            // Four sums at a time keep both multipliers busy.
            for (nint row = 0; row < count; row += 4)
            {
                ComplexLanes<T> a = default, b = default, c = default, d = default;
                for (nint from = 0, entry = row; from < count; from++, entry += count)
                {
                    var value = ComplexLanes<T>.Load(ref copyRe, ref copyIm, from * T.Count);
                    a = AddProduct(a, value, Unsafe.Add(ref matrixRe, entry), Unsafe.Add(ref matrixIm, entry));
                    b = AddProduct(b, value, Unsafe.Add(ref matrixRe, entry + 1), Unsafe.Add(ref matrixIm, entry + 1));
                    c = AddProduct(c, value, Unsafe.Add(ref matrixRe, entry + 2), Unsafe.Add(ref matrixIm, entry + 2));
                    d = AddProduct(d, value, Unsafe.Add(ref matrixRe, entry + 3), Unsafe.Add(ref matrixIm, entry + 3));
                }

                a.Store(ref re, ref im, i + (row * pitch));
                b.Store(ref re, ref im, i + ((row + 1) * pitch));
                c.Store(ref re, ref im, i + ((row + 2) * pitch));
                d.Store(ref re, ref im, i + ((row + 3) * pitch));
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static ComplexLanes<T> AddProduct(ComplexLanes<T> sum, ComplexLanes<T> value, double re, double im)
    {
        T res = T.All(re), ims = T.All(im);
        return new(
            T.SubtractProduct(T.AddProduct(sum.Re, value.Re, res), value.Im, ims),
            T.AddProduct(T.AddProduct(sum.Im, value.Im, res), value.Re, ims));
    }

    /// <summary>A kick's angle, in turns.</summary>
    [method: MethodImpl(Jit.Inline)]
    private readonly struct Turns(in Kick kick)
    {
        private readonly T _first = T.All(kick.First * TurnsPerRadian);
        private readonly T _second = T.All(kick.Second * TurnsPerRadian);
        private readonly T _constant = T.All(kick.Constant * TurnsPerRadian);
        private readonly T _density = T.All(kick.Density * TurnsPerRadian);
        private readonly T _densitySquared = T.All(kick.DensitySquared * TurnsPerRadian);

        [MethodImpl(Jit.Inline)]
        public T At(T first, T second, T density) => T.AddProduct(
            T.AddProduct(T.AddProduct(_constant, _first, first), _second, second),
            T.AddProduct(_density, _densitySquared, density),
            density);
    }
}
