using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Bridge.Numerics.Fitting;

/// <summary>A least-squares fit whose uncertainties come from the scatter of its own residuals.</summary>
internal sealed class CurveFit
{
    private readonly Lazy<Matrix<double>> _jacobian;
    private readonly Lazy<Matrix<double>?> _covariance;

    private CurveFit(Model model, double[] x, double[] y, double[] parameters)
    {
        Parameters = parameters;
        Curve = model(parameters);
        Residuals = [.. x.Select((at, index) => y[index] - Curve(at))];
        SumOfSquares = Residuals.Sum(residual => residual * residual);
        EffectiveVariance = Math.Max(Rms * Rms, 1e-16) * PointsPerIndependentOne(Residuals);
        _jacobian = new(() => Jacobian(model, x, parameters));
        _covariance = new(() => Covariance(_jacobian.Value));
    }

    /// <summary>The curve for a set of parameters, which should be of order one.</summary>
    public delegate Func<double, double> Model(double[] parameters);

    public double[] Parameters { get; }

    public Func<double, double> Curve { get; }

    public double[] Residuals { get; }

    public double SumOfSquares { get; }

    public int DegreesOfFreedom => Residuals.Length - Parameters.Length;

    public double Rms => Math.Sqrt(SumOfSquares / DegreesOfFreedom);

    public double EffectiveVariance { get; }

    /// <summary>Residuals that are alike from one point to the next, as after a scope's filter, hold less information.</summary>
    public static double PointsPerIndependentOne(double[] residuals)
    {
        double correlation =
            residuals.Zip(residuals.Skip(1), (a, b) => a * b).Sum() / (residuals.Sum(residual => residual * residual) + 1e-300);
        double beyondChance = Math.Clamp(correlation - (1 / Math.Sqrt(residuals.Length)), 0, 0.999);
        return (1 + beyondChance) / (1 - beyondChance);
    }

    /// <summary>The best of the fits from each start.</summary>
    public static CurveFit Run(Model model, double[] x, double[] y, params IEnumerable<double[]> starts) =>
        starts.Select(start => new CurveFit(model, x, y, Minimise(model, x, y, start)))
            .MinBy(fit => double.IsNaN(fit.SumOfSquares) ? double.PositiveInfinity : fit.SumOfSquares)!;

    /// <summary>Half the width of a parameter's 68% interval. Infinite where the data cannot tell the parameters apart.</summary>
    public double Uncertainty(int parameter) => _covariance.Value?[parameter, parameter] is > 0 and double variance
        ? Math.Sqrt(variance * EffectiveVariance) * (DegreesOfFreedom > 200 ? 1 : StudentT.InvCDF(0, 1, DegreesOfFreedom, 0.8413))
        : double.PositiveInfinity;

    /// <summary>How far the parameter moves for each unit that a point is off: J (JᵀJ)⁻¹. Null where the data do not fix it.</summary>
    public double[]? Influence(int parameter) =>
        _covariance.Value is { } covariance ? [.. _jacobian.Value * covariance.Column(parameter)] : null;

    private static double[] Minimise(Model model, double[] x, double[] y, double[] start)
    {
        var objective = ObjectiveFunction.NonlinearModel(
            (parameters, _) => CreateVector.Dense(Array.ConvertAll(x, model([.. parameters]).Invoke)),
            (parameters, _) => Jacobian(model, x, [.. parameters]),
            CreateVector.Dense(x),
            CreateVector.Dense(y));
        try
        {
            var minimiser = new LevenbergMarquardtMinimizer(
                gradientTolerance: 1e-9, stepTolerance: 1e-6, functionTolerance: 1e-20, maximumIterations: 100);
            return [.. minimiser.FindMinimum(objective, CreateVector.DenseOfArray(start)).MinimizingPoint];
        }
        catch (NonConvergenceException)
        {
            return start;
        }
    }

    private static Matrix<double> Jacobian(Model model, double[] x, double[] parameters)
    {
        const double Step = 1e-7;
        double[] centre = Array.ConvertAll(x, model(parameters).Invoke);
        double[] slopes = new double[x.Length * parameters.Length];
        for (int column = 0; column < parameters.Length; column++)
        {
            var moved = model([.. parameters.Select((value, index) => index == column ? value + Step : value)]);
            for (int row = 0; row < x.Length; row++)
            {
                slopes[(column * x.Length) + row] = (moved(x[row]) - centre[row]) / Step;
            }
        }

        return CreateMatrix.Dense(x.Length, parameters.Length, slopes);
    }

    // The minimiser's own covariance is a pseudo-inverse, which reports a direction that the data do not fix as exactly known.
    private static Matrix<double>? Covariance(Matrix<double> jacobian)
    {
        var curvature = jacobian.TransposeThisAndMultiply(jacobian);
        return curvature.ForAll(double.IsFinite) && curvature.ConditionNumber() < 1e14 ? curvature.Inverse() : null;
    }
}
