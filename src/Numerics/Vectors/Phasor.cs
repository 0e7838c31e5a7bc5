using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Sine and cosine together, without branches or tables.</summary>
internal static class Phasor
{
    /// <summary>exp(2πi turns), to within 2e-14 for any finite argument.</summary>
    /// <remarks>Whole turns drop out exactly. Chebyshev fits give √2 sin and √2 cos of half of the rest, which is then doubled.</remarks>
    [MethodImpl(Jit.Inline)]
    public static ComplexLanes<T> OfTurns<T>(T turns)
        where T : struct, ILanes<T>
    {
        T rest = turns - T.Round(turns);
        T square = rest * rest;

        T sin = T.AddProduct(T.All(6.590051576402603e-4), T.All(-2.988746242341231e-5), square);
        sin = T.AddProduct(T.All(-1.0423269190210157e-2), sin, square);
        sin = T.AddProduct(T.All(0.11617181591508294), sin, square);
        sin = T.AddProduct(T.All(-0.8474880241137543), sin, square);
        sin = T.AddProduct(T.All(3.606476571448815), sin, square);
        sin = T.AddProduct(T.All(-7.308249499995179), sin, square);
        sin = T.AddProduct(T.All(4.442882938158366), sin, square) * rest;

        T cos = T.AddProduct(T.All(2.7264199750186334e-3), T.All(-1.4201032558623875e-4), square);
        cos = T.AddProduct(T.All(-3.649594751816322e-2), cos, square);
        cos = T.AddProduct(T.All(0.33280770963373674), cos, square);
        cos = T.AddProduct(T.All(-1.888346713266065), cos, square);
        cos = T.AddProduct(T.All(5.739885734828689), cos, square);
        cos = T.AddProduct(T.All(-6.978864199637474), cos, square);
        cos = T.AddProduct(T.All(1.4142135623730923), cos, square);

        return new ComplexLanes<T>(T.SubtractProduct(T.All(1), sin, sin), sin * cos);
    }
}
