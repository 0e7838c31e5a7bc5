using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bridge.Numerics.Vectors;

/// <summary>Four doubles, on AVX2.</summary>
internal readonly struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> _value = value;

    public static int Count => 4;

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a._value + b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a._value - b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a._value * b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 All(double value) => new(Vector256.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Load(ref double source, nint index) => new(Vector256.LoadUnsafe(ref source, (nuint)index));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes256 value, ref double target, nint index) => value._value.StoreUnsafe(ref target, (nuint)index);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 AddProduct(Lanes256 c, Lanes256 a, Lanes256 b) => new(Fma.MultiplyAdd(a._value, b._value, c._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 SubtractProduct(Lanes256 c, Lanes256 a, Lanes256 b) =>
        new(Fma.MultiplyAddNegated(a._value, b._value, c._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Round(Lanes256 value) => new(Vector256.Round(value._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Reverse(Lanes256 value) => new(Vector256.Shuffle(value._value, Vector256.Create(3, 2, 1, 0)));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes256 value) => Vector256.Sum(value._value);

    [MethodImpl(Jit.Inline)]
    public static void Transpose(ref double block)
    {
        const byte LowHalves = 0x20;
        const byte HighHalves = 0x31;
        Vector256<double> r0 = Vector256.LoadUnsafe(ref block);
        Vector256<double> r1 = Vector256.LoadUnsafe(ref block, 4);
        Vector256<double> r2 = Vector256.LoadUnsafe(ref block, 8);
        Vector256<double> r3 = Vector256.LoadUnsafe(ref block, 12);
        Vector256<double> even01 = Avx.UnpackLow(r0, r1);
        Vector256<double> odd01 = Avx.UnpackHigh(r0, r1);
        Vector256<double> even23 = Avx.UnpackLow(r2, r3);
        Vector256<double> odd23 = Avx.UnpackHigh(r2, r3);
        Avx.Permute2x128(even01, even23, LowHalves).StoreUnsafe(ref block);
        Avx.Permute2x128(odd01, odd23, LowHalves).StoreUnsafe(ref block, 4);
        Avx.Permute2x128(even01, even23, HighHalves).StoreUnsafe(ref block, 8);
        Avx.Permute2x128(odd01, odd23, HighHalves).StoreUnsafe(ref block, 12);
    }
}
