using System.Globalization;
using Bridge.Lab.Common;

namespace Bridge.Reports.Plots;

/// <summary>A linear or logarithmic range with round ticks.</summary>
internal sealed class Axis
{
    private readonly bool _logarithmic;
    private readonly double _low;
    private readonly double _high;

    /// <summary>Covers the values from min to max, and a further fraction of their range at each end.</summary>
    public Axis(double min, double max, bool logarithmic = false, double padding = 0)
    {
        _logarithmic = logarithmic;
        var (low, high) = min <= max ? (Scale(min), Scale(max)) : (0, 1);
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        double spare = high - low > Math.Max(1e-9 * size, 1e-300) ? padding * (high - low) : logarithmic || size < 1e-290 ? 1 : 0.1 * size;
        (_low, _high) = (low - spare, high + spare);
        Ticks = logarithmic && _high - _low >= 1 ? DecadeTicks() : EvenTicks(Unscale(_low), Unscale(_high));
        foreach (var tick in Ticks)
        {
            LabelWidth = Math.Max(LabelWidth, Svg.WidthOf(tick.Label));
        }
    }

    public Tick[] Ticks { get; }

    /// <summary>The width of the longest tick label, in pixels.</summary>
    public int LabelWidth { get; }

    /// <summary>Whether an axis of that kind has a place for the value.</summary>
    public static bool CanShow(double value, bool logarithmic) => Math.Abs(value) < 1e300 && (!logarithmic || value > 0);

    /// <summary>0 at the low end and 1 at the high end.</summary>
    public double Fraction(double value) => (Scale(value) - _low) / (_high - _low);

    public double ValueAt(double fraction) => Unscale(_low + (fraction * (_high - _low)));

    private double Scale(double value) => _logarithmic ? Math.Log10(value) : value;

    private double Unscale(double position) => _logarithmic ? Math.Pow(10, position) : position;

    private Tick[] DecadeTicks()
    {
        List<Tick> ticks = [];
        int stride = 1 + (int)((_high - _low) / 8);
        int[] leadingDigits = _high - _low < 2.5 ? [1, 2, 5] : [1];
        for (int decade = (int)Math.Floor(_low / stride) * stride; decade <= _high; decade += stride)
        {
            foreach (int digit in leadingDigits)
            {
                double value = digit * Math.Pow(10, decade);
                if (Fraction(value) is > -1e-9 and < 1 + 1e-9)
                {
                    ticks.Add(new Tick(value, Readable.Number(value)));
                }
            }
        }

        return [.. ticks];
    }

    private static Tick[] EvenTicks(double low, double high)
    {
        double rough = (high - low) / 8;
        int exponent = (int)Math.Floor(Math.Log10(rough));
        double unit = Math.Pow(10, exponent);
        double step = unit * ((rough / unit) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 });
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        bool plain = Math.Max(Math.Abs(low), Math.Abs(high)) is >= 0.01 and < 1e6;

        List<Tick> ticks = [];
        for (long index = (long)Math.Ceiling((low / step) - 1e-9); index <= (high / step) + 1e-9; index++)
        {
            double value = index * step;
            ticks.Add(new Tick(value, plain ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture) : Readable.Number(value, 12)));
        }

        return [.. ticks];
    }

    public sealed record Tick(double Value, string Label);
}
