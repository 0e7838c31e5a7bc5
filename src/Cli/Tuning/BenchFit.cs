using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Bridge.Cli.Tuning;

/// <summary>The most probable bench, given its file and some images.</summary>
/// <param name="Belief">The fitted figures.</param>
/// <param name="Covariance">Of the unknowns.</param>
/// <param name="ChiSquared">The squared residuals of all pixels and all unknowns.</param>
/// <param name="Pixels">How many pixels were fitted.</param>
internal sealed record BenchFit(BenchFigures Belief, Matrix<double> Covariance, double ChiSquared, int Pixels)
{
    private const double Nudge = 1e-3;

    /// <summary>About 1 where the model explains the images down to their noise.</summary>
    public double Misfit => Pixels == 0 ? 1 : ChiSquared / Pixels;

    public static BenchFit Before(BenchFigures belief) => new(belief, CreateMatrix.DenseIdentity<double>(belief.Unknowns.Length), 0, 0);

    public static BenchFit Of(IReadOnlyList<Observation> observations, BenchFigures start)
    {
        int pixels = observations.Sum(observation => observation.Signal.Length);
        var zeros = CreateVector.Dense<double>(pixels + start.Unknowns.Length);
        (double[] At, double[] Residuals) last = ([], []);
        double[] ResidualsAt(Vector<double> unknowns) =>
            (last = unknowns.SequenceEqual(last.At)
                ? last
                : ([.. unknowns], Residuals(observations, start with { Unknowns = [.. unknowns] }))).Residuals;
        var objective = ObjectiveFunction.NonlinearModel(
            (unknowns, _) => CreateVector.Dense(ResidualsAt(unknowns)),
            (unknowns, _) => Jacobian(observations, start with { Unknowns = [.. unknowns] }, ResidualsAt(unknowns)),
            zeros,
            zeros);
        var minimiser = new LevenbergMarquardtMinimizer(
            initialMu: 1e-6, gradientTolerance: 1e-3, stepTolerance: 3e-3, maximumIterations: 15);
        var result = minimiser.FindMinimum(objective, CreateVector.DenseOfArray(start.Unknowns));
        var best = result.ModelInfoAtMinimum;
        double chiSquared = best.Value;

        // Where the model does not fit, the figures are that much less certain.
        return new BenchFit(start with { Unknowns = [.. result.MinimizingPoint] },
            best.Hessian.Inverse() * Math.Max(chiSquared / pixels, 1), chiSquared, pixels);
    }

    /// <summary>One standard deviation of a figure that depends on one unknown.</summary>
    public double Uncertainty(int unknown, Func<BenchFigures, double> figure)
    {
        double width = Math.Sqrt(Covariance[unknown, unknown]);
        return Math.Abs(figure(Belief.Moved(unknown, width)) - figure(Belief.Moved(unknown, -width))) / 2;
    }

    /// <summary>How much a figure rises, on average over the benches that the images still allow.</summary>
    public double ExpectedRise(Func<BenchFigures, double> figure)
    {
        double centre = figure(Belief);
        double Along(Vector<double> axis) => figure(Belief with { Unknowns = [.. CreateVector.Dense(Belief.Unknowns) + axis] });
        return Math.Max(Covariance.Cholesky().Factor.EnumerateColumns().Sum(axis => ((Along(axis) + Along(-axis)) / 2) - centre), 0);
    }

    /// <summary>The pixels of every image, then the unknowns themselves, which ties them to the file.</summary>
    private static double[] Residuals(IReadOnlyList<Observation> observations, BenchFigures belief)
    {
        double[][] parts = new double[observations.Count][];
        Cores.ForEach(parts.Length, i => parts[i] = observations[i].Compare(belief).Residuals);
        return [.. parts.SelectMany(part => part), .. belief.Unknowns];
    }

    private static Matrix<double> Jacobian(IReadOnlyList<Observation> observations, BenchFigures belief, double[] residuals) =>
        CreateMatrix.DenseOfColumnArrays(belief.Unknowns.Select((_, unknown) =>
        {
            double[] slopes = Residuals(observations, belief.Moved(unknown, Nudge));
            Reals.Combine(slopes, 1 / Nudge, residuals, -1 / Nudge);
            return slopes;
        }).ToArray());
}
