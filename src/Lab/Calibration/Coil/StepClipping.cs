using Bridge.Numerics.Fitting;
using MathNet.Numerics.Statistics;

namespace Bridge.Lab.Calibration;

/// <summary>Finds where a trace runs into the end of the scope's range. A quiet or coarse trace is flat too, and is sound.</summary>
internal static class StepClipping
{
    private const int FewestAtRail = 5;
    private const double LongOdds = 1e-6;

    /// <summary>The level at which the trace is cut off, at either end, or null.</summary>
    public static double? Level(Points points, StepFit step, double resolution)
    {
        double[] rails = step.Step.Value > 0 ? [points.Y.Min(), points.Y.Max()] : [points.Y.Max(), points.Y.Min()];
        double noise = Noise(points.Where(index => !rails.Contains(points.Y[index])), step);
        bool isNoisy = noise > Math.Max(0.6 * resolution, 1e-4 * Math.Abs(step.Step.Value));
        foreach (double rail in rails.Where(rail => points.Y.Count(value => value == rail) >= FewestAtRail))
        {
            bool isQuiet = isNoisy && LacksNoise(points.Y, rail, noise, resolution);
            if (isQuiet || (rail == rails[1] && step.SettlesBeyond(rail)))
            {
                return rail;
            }
        }

        return null;
    }

    /// <summary>Whether a coarse trace rests on its last step before the edge. Cut off there, it would fit the model as well.</summary>
    public static bool MayHideStart(Points points, StepFit step)
    {
        double rail = step.Step.Value > 0 ? points.Y.Min() : points.Y.Max();
        bool isCoarse = step.Rounding.Step > 1e-3 * Math.Abs(step.Step.Value);
        return isCoarse && points.Where(index => points.X[index] < step.StartUs - step.LagUs.Value).Y.All(value => value == rail);
    }

    // Rounding to steps of q adds q²/12 to the variance. Noise of σ seldom leaves a reading on one step,
    // so a long run on that step is no accident. Nor are more readings on the last step than in the σ beside it.
    private static bool LacksNoise(double[] values, double rail, double noise, double resolution)
    {
        double sigma = Math.Sqrt((noise * noise) - (resolution * resolution / 12));
        double chanceToStay = Rounding.ChanceOfOneStep(resolution, sigma);
        int longest = 0;
        int run = 0;
        foreach (double value in values)
        {
            run = value == rail ? run + 1 : 0;
            longest = Math.Max(longest, run);
        }

        int beside = values.Count(value => value != rail && Math.Abs(value - rail) <= sigma);
        bool isHeaped = sigma > 2 * resolution && values.Count(value => value == rail) > beside + FewestAtRail;
        return isHeaped || Math.Pow(chanceToStay, longest - 1) < LongOdds;
    }

    // From one residual to the next, a misfit changes little. The percentile guards against the few places where it changes much.
    private static double Noise(Points free, StepFit step)
    {
        const int FewestPoints = 20;
        if (free.Count < FewestPoints)
        {
            return 0;
        }

        double[] residuals = free.ResidualsFrom(step.SignalAt);
        double[] jumps = [.. residuals.Zip(residuals.Skip(1), (one, next) => Math.Abs(next - one) / Math.Sqrt(2))];
        return Math.Min(jumps.RootMeanSquare(), 1.5 * jumps.Percentile(70));
    }
}
