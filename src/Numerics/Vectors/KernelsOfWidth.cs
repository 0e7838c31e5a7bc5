using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <inheritdoc/>
internal sealed class KernelsOfWidth<T> : Kernels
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
        ref double re = ref field.Re.First;
        ref double im = ref field.Im.First;
        nint length = field.Length;
        for (nint i = 0; i < length; i += T.Count * T.Count)
        {
            T.Transpose(ref Unsafe.Add(ref re, i));
            T.Transpose(ref Unsafe.Add(ref im, i));
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Fold(in Field field, in Field factors, double scale)
    {
        ref double re = ref field.Re.First;
        ref double im = ref field.Im.First;
        ref double factorRe = ref factors.Re.First;
        ref double factorIm = ref factors.Im.First;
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
        ref double re = ref field.Re.First;
        ref double im = ref field.Im.First;
        ref double factorRe = ref factors.Re.First;
        ref double factorIm = ref factors.Im.First;
        T scales = T.All(scale);
        for (nint low = 0, high = field.Length - T.Count; low < high; low += T.Count, high -= T.Count)
        {
            ComplexLanes<T> a = ComplexLanes<T>.Load(ref re, ref im, low);
            ComplexLanes<T> b = ComplexLanes<T>.Load(ref re, ref im, high);
            ((a + b) * scales).Store(ref re, ref im, low);
            var factor = ComplexLanes<T>.Load(ref factorRe, ref factorIm, low);
            (a - b).TimesConjugate(factor).Reversed().Store(ref re, ref im, high);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Multiply(in Field field, in Field factors)
    {
        ref double re = ref field.Re.First;
        ref double im = ref field.Im.First;
        ref double factorRe = ref factors.Re.First;
        ref double factorIm = ref factors.Im.First;
        nint length = field.Length;
        for (nint i = 0; i < length; i += T.Count)
        {
            var product = ComplexLanes<T>.Load(ref re, ref im, i) * ComplexLanes<T>.Load(ref factorRe, ref factorIm, i);
            product.Store(ref re, ref im, i);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Apply(in Field state, in Kick kick, in Column first, in Column second)
    {
        ref double re = ref state.Re.First;
        ref double im = ref state.Im.First;
        ref double firsts = ref first.First;
        ref double seconds = ref second.First;
        var turns = new Turns(kick);
        nint length = state.Length;
        for (nint i = 0; i < length; i += T.Count)
        {
            var psi = ComplexLanes<T>.Load(ref re, ref im, i);
            var phasor = Phasor.OfTurns(turns.At(T.Load(ref firsts, i), T.Load(ref seconds, i), psi.MagnitudeSquared()));
            psi.TimesConjugate(phasor).Store(ref re, ref im, i);
        }
    }

    // The kick is ψ′ = exp(−iθ)ψ, where θ depends on n = |ψ|², which it keeps. With χ′ = −∂J/∂ψ′* and w = Im(χ′*ψ′):
    //
    //     dJ = −2 Re(χ′* dψ′) = −2 Re(χ′* exp(−iθ) dψ) − 2w dθ
    //
    // So a coefficient that multiplies the shape f in θ has the derivative −2 Σ w f. And as dn = 2 Re(ψ* dψ),
    //
    //     χ = exp(iθ) (χ′ + 2w (∂θ/∂n) ψ′),      ∂θ/∂n = Density + 2 DensitySquared·n
    //
    // The term along ψ′ is the one that the nonlinearity adds to the costate's equation.
    [MethodImpl(Jit.Hot)]
    public override Kick Undo(in Field state, in Field costate, in Kick kick, in Column first, in Column second)
    {
        ref double re = ref state.Re.First;
        ref double im = ref state.Im.First;
        ref double firsts = ref first.First;
        ref double seconds = ref second.First;
        ref double costateRe = ref costate.Re.First;
        ref double costateIm = ref costate.Im.First;
        var turns = new Turns(kick);
        T twiceDensity = T.All(2 * kick.Density);
        T fourDensitySquared = T.All(4 * kick.DensitySquared);
        T byFirst = default;
        T bySecond = default;
        T byConstant = default;
        T byDensity = default;
        T byDensitySquared = default;
        nint length = state.Length;
        for (nint i = 0; i < length; i += T.Count)
        {
            ComplexLanes<T> psi = ComplexLanes<T>.Load(ref re, ref im, i);
            ComplexLanes<T> chi = ComplexLanes<T>.Load(ref costateRe, ref costateIm, i);
            T f = T.Load(ref firsts, i);
            T s = T.Load(ref seconds, i);
            T density = psi.MagnitudeSquared();

            T overlap = T.SubtractProduct(chi.Re * psi.Im, chi.Im, psi.Re);
            T weighted = overlap * density;
            byFirst = T.AddProduct(byFirst, overlap, f);
            bySecond = T.AddProduct(bySecond, overlap, s);
            byConstant += overlap;
            byDensity += weighted;
            byDensitySquared = T.AddProduct(byDensitySquared, weighted, density);
            chi = chi.Plus(psi, T.AddProduct(overlap * twiceDensity, weighted, fourDensitySquared));

            var phasor = Phasor.OfTurns(turns.At(f, s, density));
            (psi * phasor).Store(ref re, ref im, i);
            (chi * phasor).Store(ref costateRe, ref costateIm, i);
        }

        return new Kick(
            -2 * T.Sum(byFirst), -2 * T.Sum(bySecond), -2 * T.Sum(byConstant), -2 * T.Sum(byDensity), -2 * T.Sum(byDensitySquared));
    }

    public override void Mix(in RowSet rows, in Field matrix) => RowMixer<T>.Mix(rows, matrix);

    public override void MixMirrored(in RowSet rows, in Field even, in Field odd) => RowMixer<T>.MixMirrored(rows, even, odd);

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
