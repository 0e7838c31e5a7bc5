using MathNet.Numerics;

namespace Bridge.Numerics.Fitting;

/// <summary>Carries a smooth curve a little beyond its points.</summary>
internal static class Parabola
{
    /// <summary>By least squares, through points at three or more values of x.</summary>
    public static Func<double, double> Through(double[] x, double[] y)
    {
        double centre = x.Average();
        double width = x.Max() - x.Min();
        var scaled = Fit.PolynomialFunc(Array.ConvertAll(x, value => (value - centre) / width), y, 2);
        return value => scaled((value - centre) / width);
    }
}
