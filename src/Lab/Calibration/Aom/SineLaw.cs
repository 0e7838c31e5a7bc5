using Bridge.Numerics.Fitting;

namespace Bridge.Lab.Calibration;

/// <summary>P = offset + height sin²(π/2 × word / saturation), fitted to points in order of the word.</summary>
internal sealed class SineLaw
{
    private readonly CurveFit _fit;
    private readonly double _topWord;
    private readonly double _rise;

    public SineLaw(Points points)
    {
        double[] smoothed = Medians.Running(points.Y, 1);
        _topWord = points.X[^1];
        _rise = Math.Max(smoothed.Max() - smoothed.Min(), 1e-300);
        double peak = Math.Max(points.X[Array.IndexOf(smoothed, smoothed.Max())] / _topWord, 0.01);
        double offset = smoothed.Min() / _rise;
        _fit = CurveFit.Run(
            p => x => p[0] + (p[1] * Share(x / p[2])),
            Array.ConvertAll(points.X, word => word / _topWord),
            Array.ConvertAll(points.Y, power => power / _rise),
            [offset, 1, peak],
            [offset, 2, 2 * peak]);
    }

    public (double Value, double Uncertainty) SaturationWord => (_topWord * Math.Abs(_fit.Parameters[2]), _topWord * _fit.Uncertainty(2));

    public (double Value, double Uncertainty) Height => (_rise * _fit.Parameters[1], _rise * _fit.Uncertainty(1));

    public double Rms => _rise * _fit.Rms;

    public double At(double word) => _rise * _fit.Curve(word / _topWord);

    /// <summary>The highest power up to this word, less the offset.</summary>
    public double HighestUpTo(double word) => Height.Value * Share(Math.Min(1, word / SaturationWord.Value));

    private static double Share(double ofSaturation) => Math.Pow(Math.Sin(Math.PI / 2 * ofSaturation), 2);
}
