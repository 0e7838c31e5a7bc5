using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Bridge.Numerics.Fitting;

/// <summary>A penalised cubic spline through noisy points in order of x. Cross-validation chooses how smooth it is.</summary>
internal sealed class SmoothCurve
{
    private const int Segments = 24;
    private const int Size = Segments + 3;

    private readonly double _start;
    private readonly double _width;
    private readonly Trial _best;

    /// <summary>The curve is defined from <paramref name="from"/> to <paramref name="to"/>, which must hold all the points.</summary>
    public SmoothCurve(double[] x, double[] y, double from, double to)
    {
        _start = from;
        _width = (to - from) / Segments;
        var basis = CreateMatrix.Dense(x.Length, Size, (row, column) => Basis(column, x[row]));
        var thirdDifference = CreateMatrix.Dense(
            Size - 3, Size, (row, column) => (column - row) switch { 0 => -1.0, 1 => 3, 2 => -3, 3 => 1, _ => 0 });
        var normal = basis.TransposeThisAndMultiply(basis);
        var roughness = thirdDifference.TransposeThisAndMultiply(thirdDifference);
        var measured = CreateVector.Dense(y);
        var projected = basis.TransposeThisAndMultiply(measured);

        Trial Smooth(int halfDecade)
        {
            var system = (normal + (Math.Pow(10, halfDecade / 2.0) * x.Length * roughness)).LU();
            var weights = system.Solve(projected);
            return new Trial(system, weights, Math.Pow(((basis * weights) - measured).L2Norm(), 2), system.Solve(normal).Trace());
        }

        // Charging 1.4 for each degree of freedom keeps cross-validation from following the noise of a short table.
        _best = Enumerable.Range(-14, 21).Select(Smooth)
            .MinBy(trial => (trial.Squares + 1e-30) / Math.Pow(Math.Max(x.Length - (1.4 * trial.Used), 1e-6), 2))!;
        Rms = Math.Sqrt(_best.Squares / (x.Length - _best.Used));
        double alike = CurveFit.PointsPerIndependentOne([.. measured - (basis * _best.Weights)]);
        Uncertainty = Rms * Math.Sqrt(Math.Min(1, _best.Used * alike / x.Length));
    }

    /// <summary>The scatter of the points about the curve.</summary>
    public double Rms { get; }

    /// <summary>The curve's own standard error, averaged over the points.</summary>
    public double Uncertainty { get; }

    public double At(double x) => Enumerable.Range(0, Size).Sum(index => _best.Weights[index] * Basis(index, x));

    /// <summary>The curve's variance at x over that of a point. For a fitted point it is also how far the curve follows it.</summary>
    public double Leverage(double x)
    {
        var row = CreateVector.Dense(Size, index => Basis(index, x));
        return row * _best.System.Solve(row);
    }

    private double Basis(int index, double x) => Math.Abs(((x - _start) / _width) + 1 - index) switch
    {
        < 1 and var near => (2.0 / 3) - (near * near) + (near * near * near / 2),
        < 2 and var far => Math.Pow(2 - far, 3) / 6,
        _ => 0,
    };

    private sealed record Trial(LU<double> System, Vector<double> Weights, double Squares, double Used);
}
