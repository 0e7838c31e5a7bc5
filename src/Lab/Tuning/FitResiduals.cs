using Bridge.Numerics.Vectors;
using MathNet.Numerics.LinearAlgebra;

namespace Bridge.Lab.Tuning;

/// <summary>What a fit squares and sums: the pixels of every image, then the unknowns themselves, which ties them to the file.</summary>
internal sealed class FitResiduals(Func<BenchFigures, double[]> pixelResiduals)
{
    /// <summary>Of the forward differences, in standard deviations of the prior.</summary>
    private const double DifferenceStep = 1e-3;

    // The minimiser asks for the Jacobian where it has just asked for the residuals, and each set simulates every shot.
    private double[] _lastUnknowns = [];
    private double[] _lastResiduals = [];

    public double[] At(BenchFigures belief)
    {
        if (!belief.Unknowns.SequenceEqual(_lastUnknowns))
        {
            _lastResiduals = Compute(belief);
            _lastUnknowns = belief.Unknowns;
        }

        return _lastResiduals;
    }

    public Matrix<double> JacobianAt(BenchFigures belief)
    {
        double[] residuals = At(belief);
        double[][] columns = new double[belief.Unknowns.Length][];
        for (int unknown = 0; unknown < columns.Length; unknown++)
        {
            columns[unknown] = Compute(belief.Moved(unknown, DifferenceStep));
            Reals.Combine(columns[unknown], 1 / DifferenceStep, residuals, -1 / DifferenceStep);
        }

        return CreateMatrix.DenseOfColumnArrays(columns);
    }

    private double[] Compute(BenchFigures belief) => [.. pixelResiduals(belief), .. belief.Unknowns];
}
