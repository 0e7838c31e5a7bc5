using Bridge.Numerics.Fitting;
using MathNet.Numerics.Statistics;

namespace Bridge.Lab.Calibration;

/// <summary>Readings that stick at the highest or lowest value, where the curve before them does not lead to such a plateau.</summary>
/// <param name="Level">The value.</param>
/// <param name="IsPadding">The curve levels off short of it: a program filled the rows in, and no detector saturated.</param>
internal sealed record AomClipping(double Level, bool IsPadding)
{
    private const int FewestAtRail = 3;
    private const int FewestBefore = 4;
    private const double LongOdds = 1e-3;

    private enum End
    {
        Top,
        BottomOfWords,
        BottomOfVolts,
    }

    /// <summary>The value, if more than one reading has it. That alone proves nothing.</summary>
    public static AomClipping? Suspected(Points points, double level) =>
        points.Y.Count(power => power == level) > 1 ? new AomClipping(level, IsPadding: false) : null;

    public static AomClipping? AtTop(Points points, double resolution) => Find(points.X, points.Y, resolution, End.Top);

    /// <summary>The bottom is the top of the table turned about.</summary>
    public static AomClipping? AtBottom(Points points, double resolution, bool inWords)
    {
        static double[] Turned(double[] values) => [.. values.Reverse().Select(value => -value)];
        var found = Find(Turned(points.X), Turned(points.Y), resolution, inWords ? End.BottomOfWords : End.BottomOfVolts);
        return found is null ? null : found with { Level = -found.Level };
    }

    private static AomClipping? Find(double[] x, double[] y, double resolution, End end)
    {
        bool isTop = end == End.Top;

        // The highest value that repeats, since a spoilt reading or two may lie well above it.
        double rail = y.CountBy(value => value).Where(level => level.Value >= FewestAtRail || (level.Value > 1 && level.Key == y.Max()))
            .Select(level => level.Key).DefaultIfEmpty(double.NaN).Max();
        int first = Array.IndexOf(y, rail);
        int last = Array.LastIndexOf(y, rail);
        int atRail = y.Count(value => value == rail);
        if (first < FewestBefore || atRail < 0.6 * (last - first + 1))
        {
            return null;
        }

        double[] smoothed = Medians.Running(y, 1);
        double reached = y[(first - 3)..first].Median();
        double rise = reached - smoothed.Min();
        double[] above = Array.FindAll(y, value => value > rail);
        double from = reached - ((end == End.BottomOfVolts ? 0.1 : 0.2) * rise);
        int start = Math.Min(first - FewestBefore, Array.FindLastIndex(smoothed, first, value => value < from) + 1);
        if (above.Length > 1 + (y.Length / 30) || above.Any(value => value < rail + (0.03 * rise))
            || x[start..first].Distinct().Count() < FewestBefore)
        {
            return null;
        }

        // A parabola through the approach tells where the curve was heading.
        var parabola = Parabola.Through(x[start..first], y[start..first]);
        double noise = Noise(y[Math.Max(0, Math.Min(start, first - 12))..first]);
        double margin = Math.Max(2 * resolution, (isTop ? 0.005 : 0.01) * rise) + (3 * noise);
        double heading = x[first..(last + 1)].Max(end switch
        {
            End.Top => Bell(x[start..first], y[start..first], smoothed.Min()),
            End.BottomOfWords => Even(x[start..first], y[start..first]),
            _ => parabola,
        });
        if (isTop && atRail >= FewestAtRail && rail - parabola(x[first]) > margin)
        {
            return new AomClipping(rail, IsPadding: heading - parabola(x[first]) < 0.02 * rise);
        }

        // Noise does not stop at the top, nor at an offset. In the dark, at zero, it may well.
        bool expectsNoise = isTop || Math.Abs(rail) > 0.005 * rise;
        bool isLongRun = atRail > FewestAtRail && noise > 2 * resolution;
        double step = Math.Max(resolution, EvenClock.LastDigits(y)[first]);
        bool isNoAccident = Math.Pow(Rounding.ChanceOfOneStep(step, noise), atRail - 1) < LongOdds && noise > 2 * step;
        bool losesNoise = expectsNoise && noise > 2e-4 * rise && (isLongRun || isNoAccident);
        bool isCutOff = atRail >= FewestAtRail && heading - rail > margin;
        return losesNoise || isCutOff ? new AomClipping(rail, IsPadding: false) : null;
    }

    // A peak bends most at its top, so a parabola through its flank overshoots it. One through the logarithms does not.
    private static Func<double, double> Bell(double[] x, double[] y, double floor)
    {
        double least = 0.01 * (y.Max() - floor);
        var logarithm = Parabola.Through(x, Array.ConvertAll(y, value => Math.Log(Math.Max(value - floor, least))));
        return at => floor + Math.Exp(logarithm(at));
    }

    // An amplitude's sign does not change the power, so near zero the power is a series in the word's square.
    private static Func<double, double> Even(double[] x, double[] y)
    {
        var ofSquare = Parabola.Through(Array.ConvertAll(x, word => word * word), y);
        return word => ofSquare(word * word);
    }

    // Fourth differences leave little of a smooth curve, and 1 + 16 + 36 + 16 + 1 = 70 times the variance of its noise.
    private static double Noise(double[] y)
    {
        var sizes = y.Skip(4).Select((last, at) => Math.Abs(y[at] - (4 * y[at + 1]) + (6 * y[at + 2]) - (4 * y[at + 3]) + last));
        return y.Length > 4 ? Medians.SigmasPerMedian * sizes.Median() / Math.Sqrt(70) : 0;
    }
}
