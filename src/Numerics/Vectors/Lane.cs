using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>One double, for processors without vectors and for lengths that fill none.</summary>
internal readonly struct Lane(double value) : ILanes<Lane>
{
    private readonly double _value = value;

    public static int Count => 1;

    public static Lane operator +(Lane a, Lane b) => new(a._value + b._value);

    public static Lane operator -(Lane a, Lane b) => new(a._value - b._value);

    public static Lane operator *(Lane a, Lane b) => new(a._value * b._value);

    public static Lane All(double value) => new(value);

    public static Lane Load(ref double source, nint index) => new(Unsafe.Add(ref source, index));

    public static void Store(Lane value, ref double target, nint index) => Unsafe.Add(ref target, index) = value._value;

    public static Lane AddProduct(Lane c, Lane a, Lane b) => new(c._value + (a._value * b._value));

    public static Lane SubtractProduct(Lane c, Lane a, Lane b) => new(c._value - (a._value * b._value));

    public static Lane Round(Lane value) => new(Math.Round(value._value));

    public static Lane Reverse(Lane value) => value;

    public static double Sum(Lane value) => value._value;

    public static void Transpose(ref double block)
    {
        // A single number is its own transpose.
    }
}
