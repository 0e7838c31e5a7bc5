using MathNet.Numerics.Interpolation;

namespace Bridge.Physics.Bands;

/// <summary>The figures of <see cref="BlochBands"/> as splines over depth in recoil energies. g is within 1e-5 up to 30 of them.</summary>
internal sealed class BandTable
{
    private const int Intervals = 32;

    /// <summary>Of the central difference that gives each spline its slope at the deep end.</summary>
    private const double SlopeStepEr = 1e-3;

    public BandTable(double maxDepthEr)
    {
        MaxDepthEr = maxDepthEr;

        // The figures bend most in a shallow lattice, so the depths crowd there.
        double[] depthsEr = new double[Intervals + 1];
        var bands = new BlochBands[depthsEr.Length];
        for (int i = 0; i <= Intervals; i++)
        {
            depthsEr[i] = maxDepthEr * Math.Pow((double)i / Intervals, 2);
            bands[i] = new BlochBands(depthsEr[i]);
        }

        var deeper = new BlochBands(maxDepthEr + SlopeStepEr);
        var shallower = new BlochBands(maxDepthEr - SlopeStepEr);
        CubicSpline Spline(Converter<BlochBands, double> figure)
        {
            double[] values = Array.ConvertAll(bands, figure);
            double endSlope = (figure(deeper) - figure(shallower)) / (2 * SlopeStepEr);
            return CubicSpline.InterpolateBoundariesSorted(
                depthsEr, values, SplineBoundaryCondition.ParabolicallyTerminated, 0, SplineBoundaryCondition.FirstDerivative, endSlope);
        }

        DepthsEr = depthsEr;
        LowestEr = Spline(band => band.LowestEr);
        GapEr = Spline(band => band.GapEr);
        InteractionGain = Spline(band => band.InteractionGain);
        Softening = Spline(band => band.Softening());
        ExcitationPerEr = Spline(band => band.ExcitationPerEr());
        GapShift = Spline(band => band.GapShift());
    }

    public double MaxDepthEr { get; }

    /// <summary>The depths at which the splines are exact.</summary>
    public double[] DepthsEr { get; }

    public CubicSpline LowestEr { get; }

    public CubicSpline GapEr { get; }

    public CubicSpline InteractionGain { get; }

    public CubicSpline Softening { get; }

    public CubicSpline ExcitationPerEr { get; }

    public CubicSpline GapShift { get; }
}
