using MathNet.Numerics.Statistics;

namespace Bridge.Numerics.Fitting;

/// <summary>Tells a wrong model from noise: over a stretch of points noise averages away, and a wrong model does not.</summary>
internal static class ResidualTests
{
    /// <summary>The rms of the residuals' slow part, or 0 if noise could have made it.</summary>
    public static double SlowPart(double[] residuals)
    {
        const int Stretches = 40;
        int length = Math.Max(3, residuals.Length / Stretches);
        double[] means = StretchMeans(residuals, length);
        double between = MeanSquare(means);

        // White noise of variance v leaves v/length in a mean, and v(length - 1)/length about it.
        double white = (MeanSquare(residuals) - between) / (length - 1);

        // Filtered noise leaves more, which shows as half the square of the step from one mean to the next.
        double[] steps = [.. means.Zip(means.Skip(1), (one, next) => next - one)];
        double filtered = RobustVariance(steps) / 2;
        double noise = Math.Max(white, filtered);
        return between > Math.Max(3 * white, 5 * filtered) ? Math.Sqrt(between - noise) : 0;
    }

    /// <summary>The same within a window, where a model is likely to fail. The rest of the series tells what the noise does.</summary>
    public static double SlowPartWithin(double[] residuals, Range window)
    {
        const int Stretches = 12;
        const int FewestOutside = 20;
        double[] inside = residuals[window];
        int length = Math.Max(1, inside.Length / Stretches);
        double[] outside = StretchMeans([.. residuals[..window.Start], .. residuals[window.End..]], length);
        if (inside.Length < Stretches / 2 || outside.Length < FewestOutside)
        {
            return 0;
        }

        double between = MeanSquare(StretchMeans(inside, length));
        double noise = MeanSquare(outside);
        return between > 6 * noise ? Math.Sqrt(between - noise) : 0;
    }

    private static double[] StretchMeans(double[] values, int length) =>
        [.. values.Chunk(length).Where(stretch => stretch.Length == length).Select(stretch => stretch.Average())];

    private static double MeanSquare(double[] values) => values.Average(value => value * value);

    // Three quarters of normal noise lie within 1.15 standard deviations.
    private static double RobustVariance(double[] values) => Math.Pow(values.Select(Math.Abs).UpperQuartile() / 1.15, 2);
}
