using Bridge.Numerics.Fitting;
using MathNet.Numerics.Distributions;

namespace Bridge.Lab.Calibration;

/// <summary>f = f₀ √(I / I₀), by least squares with each pair weighted by its error.</summary>
internal sealed class RootLaw
{
    private readonly Points _points;
    private readonly double[]? _errorsHz;
    private readonly double _referenceAmps;
    private readonly double _unitHz;
    private readonly CurveFit _fit;

    public RootLaw(Points points, double[]? errorsHz, double referenceAmps)
    {
        _points = points;
        _errorsHz = errorsHz;
        _referenceAmps = referenceAmps;
        _unitHz = points.Y.Sum() / points.X.Sum(Root);
        _fit = Weighted((p, ratio) => p[0] * Math.Sqrt(ratio), [1]);
    }

    public double ReferenceHz => _unitHz * _fit.Parameters[0];

    /// <summary>From the scatter, or from the stated errors if they give more: 1/σ² = Σ (I/I₀) / error².</summary>
    public double UncertaintyHz => Math.Max(
        _unitHz * _fit.Uncertainty(0),
        _errorsHz is null ? 0 : 1 / Math.Sqrt(_points.X.Zip(_errorsHz, (amps, error) => Math.Pow(Root(amps) / error, 2)).Sum()));

    /// <summary>How far the worst pair is from the curve, as a share of the curve.</summary>
    public double LargestMiss => _points.X.Zip(_points.Y, (amps, hertz) => Math.Abs((hertz / At(amps)) - 1)).Max();

    /// <summary>Whether χ² rules the law out, even if the errors are twice those stated, and by enough to matter.</summary>
    public bool ExceedsStatedErrors => _errorsHz is not null && LargestMiss > 0.02
        && _points.ResidualsFrom(At).Zip(_errorsHz, (miss, error) => Math.Pow(miss / (2 * error), 2)).Sum()
            > ChiSquared.InvCDF(_fit.DegreesOfFreedom, 0.999);

    public double At(double amps) => ReferenceHz * Root(amps);

    /// <summary>The power of the current, if it is fitted too.</summary>
    public (double Value, double Uncertainty) FreePower()
    {
        var free = Weighted((p, ratio) => p[0] * Math.Pow(ratio, p[1]), [_fit.Parameters[0], 0.5]);
        return (free.Parameters[1], free.Uncertainty(1));
    }

    private double Root(double amps) => Math.Sqrt(amps / _referenceAmps);

    // With both sides divided by a pair's error, all pairs count alike. The fit's x is the pair's index.
    private CurveFit Weighted(Func<double[], double, double> law, double[] start)
    {
        double least = _errorsHz?.Min() ?? 1;
        double Weight(int index) => least / (_errorsHz?[index] ?? 1);
        return CurveFit.Run(
            p => index => Weight((int)index) * law(p, _points.X[(int)index] / _referenceAmps),
            [.. Enumerable.Range(0, _points.Count).Select(index => (double)index)],
            [.. _points.Y.Select((hertz, index) => Weight(index) * hertz / _unitHz)],
            start);
    }
}
