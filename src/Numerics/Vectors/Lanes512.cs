using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bridge.Numerics.Vectors;

/// <summary>Eight doubles, on AVX-512.</summary>
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> _value = value;

    public static int Count => 8;

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._value + b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a._value - b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._value * b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Load(ref double source, nint index) => new(Vector512.LoadUnsafe(ref source, (nuint)index));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes512 value, ref double target, nint index) => value._value.StoreUnsafe(ref target, (nuint)index);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 AddProduct(Lanes512 c, Lanes512 a, Lanes512 b) => new(Avx512F.FusedMultiplyAdd(a._value, b._value, c._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 SubtractProduct(Lanes512 c, Lanes512 a, Lanes512 b) =>
        new(Avx512F.FusedMultiplyAddNegated(a._value, b._value, c._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Round(Lanes512 value) => new(Vector512.Round(value._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Reverse(Lanes512 value) => new(Vector512.Shuffle(value._value, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0)));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes512 value) => Vector512.Sum(value._value);

    [MethodImpl(Jit.Inline)]
    public static void Transpose(ref double block)
    {
        ref var rows = ref Unsafe.As<double, Vector512<double>>(ref block);
        Vector512<double> r0 = rows;
        Vector512<double> r1 = Unsafe.Add(ref rows, 1);
        Vector512<double> r2 = Unsafe.Add(ref rows, 2);
        Vector512<double> r3 = Unsafe.Add(ref rows, 3);
        Vector512<double> r4 = Unsafe.Add(ref rows, 4);
        Vector512<double> r5 = Unsafe.Add(ref rows, 5);
        Vector512<double> r6 = Unsafe.Add(ref rows, 6);
        Vector512<double> r7 = Unsafe.Add(ref rows, 7);
        StorePairsTransposed(
            Avx512F.UnpackLow(r0, r1), Avx512F.UnpackLow(r2, r3), Avx512F.UnpackLow(r4, r5), Avx512F.UnpackLow(r6, r7), ref rows);
        StorePairsTransposed(
            Avx512F.UnpackHigh(r0, r1), Avx512F.UnpackHigh(r2, r3), Avx512F.UnpackHigh(r4, r5), Avx512F.UnpackHigh(r6, r7),
            ref Unsafe.Add(ref rows, 1));
    }

    /// <summary>Transposes four rows of four 128-bit pairs into every second row.</summary>
    [MethodImpl(Jit.Inline)]
    private static void StorePairsTransposed(
        Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d, ref Vector512<double> rows)
    {
        const byte Even = 0b10_00_10_00;
        const byte Odd = 0b11_01_11_01;
        Vector512<double> evenAb = Avx512F.Shuffle4x128(a, b, Even);
        Vector512<double> oddAb = Avx512F.Shuffle4x128(a, b, Odd);
        Vector512<double> evenCd = Avx512F.Shuffle4x128(c, d, Even);
        Vector512<double> oddCd = Avx512F.Shuffle4x128(c, d, Odd);
        rows = Avx512F.Shuffle4x128(evenAb, evenCd, Even);
        Unsafe.Add(ref rows, 2) = Avx512F.Shuffle4x128(oddAb, oddCd, Even);
        Unsafe.Add(ref rows, 4) = Avx512F.Shuffle4x128(evenAb, evenCd, Odd);
        Unsafe.Add(ref rows, 6) = Avx512F.Shuffle4x128(oddAb, oddCd, Odd);
    }
}
