namespace Bridge.Lab.Export;

/// <summary>Straight lines through few points, in place of many samples.</summary>
/// <param name="Knots">The samples at which the points stand, from the first to the last.</param>
/// <param name="Values">The value at each, to a millionth.</param>
internal sealed record Polyline(int[] Knots, double[] Values)
{
    /// <summary>
    /// Adds points until the error, as seen through a load that keeps <paramref name="decay"/> of it from sample to sample, is within the
    /// tolerance. Least squares keep the area under the curve, which sets the phase. Null if it takes more points than allowed.
    /// </summary>
    public static Polyline? Fit(double[] samples, double decay, double tolerance, int mostPoints, CancellationToken cancellation)
    {
        for (SortedSet<int> knots = [0, samples.Length - 1]; knots.Count <= mostPoints;)
        {
            cancellation.ThrowIfCancellationRequested();
            var line = LeastSquares(samples, [.. knots]);
            double[] drawn = line.Samples();
            double laggedError = 0, worstError = tolerance, blame = 0;
            int culprit = -1, next = -1;
            for (int sample = 0; sample < samples.Length; sample++)
            {
                // The next point halves the line whose sample has added most to the worst error.
                double error = drawn[sample] - samples[sample];
                laggedError = error + (decay * (laggedError - error));
                blame *= decay;
                (blame, culprit) = Math.Abs(error) > blame && !knots.Contains(sample) ? (Math.Abs(error), sample) : (blame, culprit);
                (worstError, next) = Math.Abs(laggedError) > worstError ? (Math.Abs(laggedError), culprit) : (worstError, next);
            }

            if (next < 0)
            {
                return line;
            }

            int after = ~Array.BinarySearch(line.Knots, next);
            knots.Add((line.Knots[after - 1] + line.Knots[after]) / 2);
        }

        return null;
    }

    public double[] Samples()
    {
        double[] samples = new double[Knots[^1] + 1];
        for (int knot = 1; knot < Knots.Length; knot++)
        {
            for (int sample = Knots[knot - 1]; sample <= Knots[knot]; sample++)
            {
                samples[sample] = double.Lerp(
                    Values[knot - 1], Values[knot], (double)(sample - Knots[knot - 1]) / (Knots[knot] - Knots[knot - 1]));
            }
        }

        return samples;
    }

    // The normal equations are tridiagonal. The ends stay where they are, and no point leaves the samples' range.
    private static Polyline LeastSquares(double[] samples, int[] knots)
    {
        double[] diagonal = new double[knots.Length], beside = new double[knots.Length], values = new double[knots.Length];
        for (int knot = 0; knot < knots.Length - 1; knot++)
        {
            for (int sample = knots[knot]; sample < knots[knot + 1]; sample++)
            {
                double after = (double)(sample - knots[knot]) / (knots[knot + 1] - knots[knot]), before = 1 - after;
                diagonal[knot] += before * before;
                diagonal[knot + 1] += after * after;
                beside[knot] += before * after;
                values[knot] += before * samples[sample];
                values[knot + 1] += after * samples[sample];
            }
        }

        (values[0], values[^1]) = (samples[0], samples[^1]);
        double[] carried = new double[knots.Length];
        for (int knot = 1; knot < knots.Length - 1; knot++)
        {
            double pivot = diagonal[knot] - (beside[knot - 1] * carried[knot - 1]);
            (carried[knot], values[knot]) = (beside[knot] / pivot, (values[knot] - (beside[knot - 1] * values[knot - 1])) / pivot);
        }

        for (int knot = knots.Length - 2; knot > 0; knot--)
        {
            values[knot] -= carried[knot] * values[knot + 1];
        }

        var (lowest, highest) = (samples.Min(), samples.Max());
        return new Polyline(knots, Array.ConvertAll(values, value => Math.Clamp(Math.Round(value, 6), lowest, highest)));
    }
}
