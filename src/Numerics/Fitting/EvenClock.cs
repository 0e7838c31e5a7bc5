using System.Globalization;
using MathNet.Numerics;

namespace Bridge.Numerics.Fitting;

/// <summary>Finds the evenly spaced values behind a series that was saved with too few digits.</summary>
internal static class EvenClock
{
    /// <summary>The line through the values, or null if they are even as they stand, or rounding does not explain them.</summary>
    /// <param name="counts">Each value's place in the series.</param>
    /// <param name="values">As they were saved.</param>
    public static double[]? Behind(double[] counts, double[] values)
    {
        double[] steps = [.. values.Skip(1).Select((value, index) => (value - values[index]) / (counts[index + 1] - counts[index]))];
        if (steps.Length < 2 || steps.Min() < 0 || steps.Max() - steps.Min() <= 0.01 * steps.Max())
        {
            return null;
        }

        double[] rounding = LastDigits(values);
        double[] line = Fit.PolynomialWeighted(counts, values, Array.ConvertAll(rounding, size => Math.Pow(rounding[0] / size, 2)), 1);
        double[] even = Array.ConvertAll(counts, count => line[0] + (line[1] * count));
        bool explained = even.Index().All(each => Math.Abs(each.Item - values[each.Index]) <= 0.6 * rounding[each.Index]);

        // Values that count up by their last digit, but for a gap, have lost a row and no digit.
        bool hasGap = steps.Min() > 0 && Math.Abs((line[1] / rounding.Max()) - 1) < 0.01;
        return explained && !hasGap && line[1] > 0 ? even : null;
    }

    /// <summary>The size of each value's last digit, whether the file keeps a number of decimals or of significant digits.</summary>
    public static double[] LastDigits(double[] values)
    {
        var written = Array.ConvertAll(values, Digits);
        var nonzero = written.Where((_, index) => values[index] != 0).ToList();
        int finest = nonzero.Min(number => number.Exponent - number.Count + 1);
        int most = nonzero.Max(number => number.Count);
        int Last(int index) => values[index] == 0 ? finest : Math.Max(finest, written[index].Exponent - most + 1);
        return [.. Enumerable.Range(0, values.Length).Select(index => Math.Pow(10, Last(index)))];
    }

    private static (int Exponent, int Count) Digits(double value)
    {
        string[] parts = Math.Abs(value).ToString("E13", CultureInfo.InvariantCulture).Split('E');
        return (int.Parse(parts[1], CultureInfo.InvariantCulture), parts[0].TrimEnd('0').Length - 1);
    }
}
