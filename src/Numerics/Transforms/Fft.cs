using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;

namespace Bridge.Numerics.Transforms;

/// <summary>
/// An unnormalised FFT in place, for lengths with no prime factor above 5. The spectrum is left in the order that the passes give:
/// a split step only multiplies it and comes back, so sorting it would be wasted.
/// </summary>
internal sealed class Fft
{
    private readonly Kernels _kernels;
    private readonly Pass[] _passes;
    private readonly int _length;
    private readonly int _width;

    public Fft(int length, Kernels kernels)
    {
        _kernels = kernels;
        _length = length;
        _width = kernels.Width;
        if (!Supports(length) || length % (_width * _width) != 0)
        {
            throw new ArgumentOutOfRangeException(
                nameof(length), length, "The length has a prime factor above 5, or does not fill the vectors.");
        }

        List<Pass> passes = [];
        for (int span = length; span > _width; span = passes[^1].Stride)
        {
            int radix = NextRadix(span / _width);
            passes.Add(new Pass(radix, span / radix, Twiddles(radix, span / radix)));
        }

        _passes = [.. passes];
    }

    public static bool Supports(int length)
    {
        foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5])
        {
            while (length > 1 && length % prime == 0)
            {
                length /= prime;
            }
        }

        return length == 1;
    }

    /// <summary>The smallest supported multiple of <paramref name="unit"/> that is not below <paramref name="least"/>.</summary>
    public static int NextLength(double least, int unit)
    {
        int length = Math.Max(1, (int)Math.Ceiling(least / unit)) * unit;
        while (!Supports(length))
        {
            length += unit;
        }

        return length;
    }

    /// <summary>Which frequency <see cref="Forward"/> leaves at a position.</summary>
    public int FrequencyAt(int position)
    {
        int square = _width * _width;

        // Undo the transposition within the square, then read the digits of the position in reverse: one for each pass.
        int rest = (position / square * square) + (position % _width * _width) + (position % square / _width);
        int frequency = 0;
        int weight = 1;
        foreach (var pass in _passes)
        {
            frequency += weight * Math.DivRem(rest, pass.Stride, out rest);
            weight *= pass.Radix;
        }

        return frequency + (weight * rest);
    }

    [MethodImpl(Jit.Hot)]
    public void Forward(in Field field)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(field.Length, _length);
        foreach (ref readonly var pass in _passes.AsSpan())
        {
            _kernels.PassToSpectrum(field, pass.Radix, pass.Stride, pass.Twiddles);
        }

        if (_width > 1)
        {
            _kernels.Transpose(field);
            _kernels.PassAcross(field);
        }
    }

    /// <summary>Undoes <see cref="Forward"/>, up to a factor of the length.</summary>
    [MethodImpl(Jit.Hot)]
    public void Inverse(in Field field)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(field.Length, _length);
        var swapped = field.Swapped;
        if (_width > 1)
        {
            _kernels.PassAcross(swapped);
            _kernels.Transpose(swapped);
        }

        for (int i = _passes.Length - 1; i >= 0; i--)
        {
            _kernels.PassFromSpectrum(swapped, _passes[i].Radix, _passes[i].Stride, _passes[i].Twiddles);
        }
    }

    private int NextRadix(int vectors)
    {
        // Radix 8 needs the 32 registers of AVX-512. Where it would leave a lone 2, two passes of 4 are faster.
        int twos = int.TrailingZeroCount(vectors);
        return twos switch
        {
            3 or >= 5 when _width == 8 => 8,
            >= 2 => 4,
            1 => 2,
            _ => vectors % 3 == 0 ? 3 : 5,
        };
    }

    /// <summary>The factors of one pass, in the order in which <see cref="Legs{T, TTwiddling}"/> reads them.</summary>
    private Column Twiddles(int radix, int stride)
    {
        var twiddles = new Column(2 * (radix - 1) * stride);
        var rest = twiddles.Values;
        for (int column = 0; column < stride; column += _width)
        {
            for (int leg = 1; leg < radix; leg++)
            {
                for (int lane = 0; lane < _width; lane++)
                {
                    var factor = double.SinCosPi(-2.0 * leg * (column + lane) / (radix * stride));
                    rest[lane] = factor.CosPi;
                    rest[_width + lane] = factor.SinPi;
                }

                rest = rest[(2 * _width)..];
            }
        }

        return twiddles;
    }

    private readonly record struct Pass(int Radix, int Stride, Column Twiddles);
}
