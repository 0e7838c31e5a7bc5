using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Complex numbers as one vector of real and one of imaginary parts, so that arithmetic needs no shuffles.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct ComplexLanes<T>(T re, T im)
    where T : struct, ILanes<T>
{
    public readonly T Re = re;
    public readonly T Im = im;

    [MethodImpl(Jit.Inline)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Jit.Inline)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Jit.Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.SubtractProduct(a.Re * b.Re, a.Im, b.Im), T.AddProduct(a.Re * b.Im, a.Im, b.Re));

    [MethodImpl(Jit.Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, T factor) => new(a.Re * factor, a.Im * factor);

    [MethodImpl(Jit.Inline)]
    public static ComplexLanes<T> Load(ref double re, ref double im, nint index) => new(T.Load(ref re, index), T.Load(ref im, index));

    [MethodImpl(Jit.Inline)]
    public void Store(ref double re, ref double im, nint index)
    {
        T.Store(Re, ref re, index);
        T.Store(Im, ref im, index);
    }

    [MethodImpl(Jit.Inline)]
    public ComplexLanes<T> TimesConjugate(ComplexLanes<T> b) =>
        new(T.AddProduct(Re * b.Re, Im, b.Im), T.SubtractProduct(Im * b.Re, Re, b.Im));

    /// <summary>this + i b.</summary>
    [MethodImpl(Jit.Inline)]
    public ComplexLanes<T> PlusI(ComplexLanes<T> b) => new(Re - b.Im, Im + b.Re);

    /// <summary>this − i b.</summary>
    [MethodImpl(Jit.Inline)]
    public ComplexLanes<T> MinusI(ComplexLanes<T> b) => new(Re + b.Im, Im - b.Re);

    /// <summary>this + b × factor.</summary>
    [MethodImpl(Jit.Inline)]
    public ComplexLanes<T> Plus(ComplexLanes<T> b, T factor) => new(T.AddProduct(Re, b.Re, factor), T.AddProduct(Im, b.Im, factor));

    /// <summary>this − b × factor.</summary>
    [MethodImpl(Jit.Inline)]
    public ComplexLanes<T> Minus(ComplexLanes<T> b, T factor) =>
        new(T.SubtractProduct(Re, b.Re, factor), T.SubtractProduct(Im, b.Im, factor));

    [MethodImpl(Jit.Inline)]
    public T MagnitudeSquared() => T.AddProduct(Re * Re, Im, Im);

    [MethodImpl(Jit.Inline)]
    public ComplexLanes<T> Reversed() => new(T.Reverse(Re), T.Reverse(Im));
}
