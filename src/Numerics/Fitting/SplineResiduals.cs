namespace Bridge.Numerics.Fitting;

/// <summary>Residuals from a spline, scaled so that a wrong point stands out alike wherever it lies.</summary>
internal static class SplineResiduals
{
    private const int FewestForEnds = 30;
    private const int Neighbours = 5;

    public static double[] Of(Points points, Screened<SmoothCurve> screened)
    {
        // A spline bends towards a point that it was fitted to, and is unsure of one that it was not. With leverage h, the residual's
        // variance is 1 - h times the noise's for the first, and 1 + h times for the second.
        double[] residuals = points.ResidualsFrom(screened.Fit.At);
        for (int index = 0; index < residuals.Length; index++)
        {
            double leverage = screened.Fit.Leverage(points.X[index]);
            residuals[index] /= Math.Sqrt(Math.Max(0.01, screened.Kept[index] ? 1 - leverage : 1 + leverage));
        }

        // It follows an end point almost anywhere, so the neighbours judge that. Their parabola misses by about twice the noise.
        var inner = Enumerable.Range(1, points.Count - 2).Where(index => screened.Kept[index]).ToList();
        void JudgeEnd(int end, int[] neighbours)
        {
            double[] x = Array.ConvertAll(neighbours, index => points.X[index]);
            bool isNear = Math.Abs(points.X[end] - x.Average()) < x.Max() - x.Min();
            if (x.Distinct().Count() == Neighbours && isNear)
            {
                var parabola = Parabola.Through(x, Array.ConvertAll(neighbours, index => points.Y[index]));
                residuals[end] = (points.Y[end] - parabola(points.X[end])) / 2;
            }
        }

        if (points.Count >= FewestForEnds)
        {
            JudgeEnd(0, [.. inner.Take(Neighbours)]);
            JudgeEnd(points.Count - 1, [.. inner.TakeLast(Neighbours)]);
        }

        return residuals;
    }
}
