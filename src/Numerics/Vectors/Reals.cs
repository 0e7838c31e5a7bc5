using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Arithmetic on arrays of equal length.</summary>
internal static class Reals
{
    [MethodImpl(Jit.Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>target += factor × other.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> other) => Combine(target, 1, other, factor);

    /// <summary>target = keep × target + factor × other.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Combine(Span<double> target, double keep, ReadOnlySpan<double> other, double factor)
    {
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            ((keep * new Vector<double>(target[i..])) + (factor * new Vector<double>(other[i..]))).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] = (keep * target[i]) + (factor * other[i]);
        }
    }

    public static double[] Difference(double[] a, double[] b)
    {
        double[] difference = [.. a];
        AddScaled(difference, -1, b);
        return difference;
    }

    public static double[] Tabulate(int count, Func<int, double> value)
    {
        double[] values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = value(i);
        }

        return values;
    }
}
