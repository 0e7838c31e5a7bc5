using MathNet.Numerics.Statistics;

namespace Bridge.Numerics.Fitting;

/// <summary>Summaries of a series that a few wild values do not move.</summary>
internal static class Medians
{
    /// <summary>The standard deviation of normal noise, in units of the median of its size.</summary>
    public const double SigmasPerMedian = 1.4826;

    /// <summary>The median of each value with its neighbours. Away from the ends, it leaves a series that only rises as it is.</summary>
    public static double[] Running(double[] values, int neighbours)
    {
        List<double> window = [.. values.Take(neighbours).Order()];
        double[] medians = new double[values.Length];
        for (int index = 0; index < values.Length; index++)
        {
            if (index + neighbours < values.Length)
            {
                int place = window.BinarySearch(values[index + neighbours]);
                window.Insert(place < 0 ? ~place : place, values[index + neighbours]);
            }

            if (index > neighbours)
            {
                window.RemoveAt(window.BinarySearch(values[index - neighbours - 1]));
            }

            medians[index] = window[window.Count / 2];
        }

        return medians;
    }

    /// <summary>The step to which the values were rounded. It is 0, or small beside their noise, if they were not.</summary>
    public static double Resolution(double[] values)
    {
        var levels = values.CountBy(value => value).OrderBy(level => level.Key).ToList();
        if (levels.Count < 2)
        {
            return 0;
        }

        // Values that come again and again lie on a grid, whose step may grow with their size.
        double[] gaps = [.. levels.Zip(levels.Skip(1), (lower, upper) => upper.Key - lower.Key).Order()];
        if (levels.Skip(1).SkipLast(1).Count(level => level.Value > 1) >= 3)
        {
            return gaps.LowerQuartile();
        }

        // So do values whose least gap comes again and again, or whose gaps are nearly all multiples of one step.
        if (gaps.Length >= 3 && gaps[2] < 1.1 * gaps[0])
        {
            return gaps[0];
        }

        bool Divides(double step) => gaps.Count(gap => Math.Abs(Math.IEEERemainder(gap, step)) < 0.1 * step) >= 0.9 * gaps.Length;
        return gaps.Length < 8 ? 0 : Array.Find([gaps[0], gaps[0] / 2, gaps[0] / 3], Divides);
    }
}
