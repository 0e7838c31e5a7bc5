using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Bridge.Numerics.Fitting;

/// <summary>A fit, and which points it rests on.</summary>
internal sealed record Screened<TFit>(TFit Fit, bool[] Kept)
{
    public int LeftOut => Kept.Count(kept => !kept);

    /// <summary>Beyond a tenth of the points, or a quarter of a short table, the model is more in doubt than they are.</summary>
    public bool LeavesOutTooMany => LeftOut > Math.Max(0.1 * Kept.Length, Math.Min(0.25 * Kept.Length, 5));
}

/// <summary>Fits without the points that are far from the curve: each has a weight of 1 or 0, until the weights settle.</summary>
internal static class Outliers
{
    private const int MostPasses = 8;
    private const int LongestChanceRun = 3;
    private const int MostNeighbours = 500;
    private const int FewestToMask = 15;
    private const int MostToMask = 200;

    /// <param name="rough">Residuals from a curve that needs no fit, such as a running median.</param>
    /// <param name="roughTolerance">How far that curve may be from a good point without any noise.</param>
    /// <param name="tolerance">The same for the fitted curve.</param>
    /// <param name="fit">Fits the points that are marked as kept.</param>
    /// <param name="residuals">Those of all the points, kept or not.</param>
    public static Screened<TFit> Screen<TFit>(
        double[] rough, double roughTolerance, double tolerance, Func<bool[], TFit> fit, Func<Screened<TFit>, double[]> residuals)
    {
        bool[] kept = Judge(rough, roughTolerance);
        var screened = new Screened<TFit>(fit(kept), kept);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            kept = Judge(residuals(screened), tolerance);
            if (kept.SequenceEqual(screened.Kept) && kept.Length is >= FewestToMask and <= MostToMask)
            {
                // In a short series a wrong point can hide, by pulling the curve off its neighbours. So try without the worst.
                double[] sizes = [.. residuals(screened).Select((residual, index) => kept[index] ? Math.Abs(residual) : 0)];
                kept[Array.IndexOf(sizes, sizes.Max())] = false;
                kept = Judge(residuals(new Screened<TFit>(fit(kept), kept)), tolerance);
            }

            if (kept.SequenceEqual(screened.Kept))
            {
                break;
            }

            screened = new Screened<TFit>(fit(kept), kept);
        }

        return screened;
    }

    /// <summary>What is left of a series after its running median, which passes over a burst of 2% of the points even at an end.</summary>
    public static double[] RoughResiduals(double[] values)
    {
        double[] medians = Medians.Running(values, Math.Clamp(values.Length / 23, 4, MostNeighbours));
        return [.. values.Zip(medians, (value, median) => value - median)];
    }

    private static bool[] Judge(double[] residuals, double tolerance)
    {
        double[] limits = Limits(residuals, tolerance);
        bool[] kept = [.. residuals.Select((residual, index) => !(Math.Abs(residual) > limits[index]))];
        double[]? trend = null;
        for (int first = Array.IndexOf(kept, false); first >= 0;)
        {
            int end = Array.IndexOf(kept, true, first) is >= 0 and int next ? next : kept.Length;
            if (IsBend(residuals, first, end))
            {
                trend ??= Medians.Running(residuals, LongestChanceRun);
                for (int index = first; index < end; index++)
                {
                    kept[index] = Math.Abs(residuals[index] - trend[index]) <= limits[index] + Math.Abs(trend[index]);
                }
            }

            first = Array.IndexOf(kept, false, end);
        }

        return kept.Count(each => each) > kept.Length / 2 ? kept : Array.ConvertAll(kept, _ => true);
    }

    // A glitch starts and ends with a jump. Residuals that grow or fade by degrees are the model's fault, and must stay to show it.
    private static bool IsBend(double[] residuals, int first, int end)
    {
        if (end - first <= LongestChanceRun)
        {
            return false;
        }

        double size = residuals[first..end].Select(Math.Abs).Median();
        bool JumpsAt(int index) => index == 0 || index == residuals.Length || Math.Abs(residuals[index] - residuals[index - 1]) > size / 2;
        return !(JumpsAt(first) && JumpsAt(end));
    }

    // Normal noise passes the limit in about one series of a thousand. A median of n sizes is as sure as an rms of n/2 or so, hence
    // Student's t. Where the noise grows with the signal, the neighbours' noise counts.
    private static double[] Limits(double[] residuals, double tolerance)
    {
        int count = residuals.Length;
        double[] sizes = Array.ConvertAll(residuals, residual => double.IsNaN(residual) ? 0 : Math.Abs(residual));
        double sigmas = Math.Min(12, -StudentT.InvCDF(0, 1, Math.Clamp(count / 2.0, 2, 200), 5e-4 / count));
        double overall = sizes.Median();
        double[] nearby = Medians.Running(sizes, Math.Clamp(count / 12, 7, MostNeighbours));
        return Array.ConvertAll(nearby, local => Math.Max(tolerance, sigmas * Medians.SigmasPerMedian * Math.Max(overall, local)));
    }
}
