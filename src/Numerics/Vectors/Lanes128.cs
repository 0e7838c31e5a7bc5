using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bridge.Numerics.Vectors;

/// <summary>Two doubles, on Arm and on older x86.</summary>
internal readonly struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> _value = value;

    public static int Count => 2;

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a._value + b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a._value - b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a._value * b._value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 All(double value) => new(Vector128.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Load(ref double source, nint index) => new(Vector128.LoadUnsafe(ref source, (nuint)index));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes128 value, ref double target, nint index) => value._value.StoreUnsafe(ref target, (nuint)index);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 AddProduct(Lanes128 c, Lanes128 a, Lanes128 b) =>
        new(Vector128.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 SubtractProduct(Lanes128 c, Lanes128 a, Lanes128 b) =>
        new(Vector128.MultiplyAddEstimate(-a._value, b._value, c._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Round(Lanes128 value) => new(Vector128.Round(value._value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Reverse(Lanes128 value) => new(Vector128.Shuffle(value._value, Vector128.Create(1, 0)));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes128 value) => Vector128.Sum(value._value);

    [MethodImpl(Jit.Inline)]
    public static void Transpose(ref double block)
    {
        double upperRight = Unsafe.Add(ref block, 1);
        Unsafe.Add(ref block, 1) = Unsafe.Add(ref block, 2);
        Unsafe.Add(ref block, 2) = upperRight;
    }
}
