using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Limits;

/// <summary>A cost of levels that is zero well inside two bounds, rises near one, and is infinite at it.</summary>
/// <remarks>
/// A level's depth d into the approach to a bound is 0 where the approach begins, and 1 at the bound. For d above 0 the cost is
/// −ln(1 − d) − d, with the slope d/(1 − d). Both start from zero, so the cost stays smooth.
/// </remarks>
internal readonly struct LogBarrier(double min, double max)
{
    /// <summary>The share of the range over which the cost rises.</summary>
    private const double Approach = 0.04;

    private readonly double _width = Approach * (max - min);

    [MethodImpl(Jit.Inline)]
    public double DepthToMin(double level) => 1 - ((level - min) / _width);

    [MethodImpl(Jit.Inline)]
    public double DepthToMax(double level) => 1 - ((max - level) / _width);

    /// <summary>Returns the weighted cost of all levels, and writes its derivative by each.</summary>
    [MethodImpl(Jit.Hot)]
    public double Evaluate(double[] levels, double weight, double[] slopes)
    {
        double cost = 0;
        for (int i = 0; i < levels.Length; i++)
        {
            double toMin = DepthToMin(levels[i]);
            double toMax = DepthToMax(levels[i]);
            double depth = Math.Max(toMin, toMax);
            slopes[i] = 0;
            if (depth > 0)
            {
                double levelPerDepth = toMax > toMin ? _width : -_width;
                cost += depth < 1 ? weight * (-Math.Log(1 - depth) - depth) : double.PositiveInfinity;
                slopes[i] = weight * depth / (1 - depth) / levelPerDepth;
            }
        }

        return cost;
    }
}
