using Bridge.Numerics.Threading;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Bridge.Lab.Tuning;

/// <summary>The most probable bench, given its file and some images.</summary>
/// <remarks>
/// With the pixels' residuals r in units of their noise, and the unknowns z in units of their prior, it minimises χ² = Σr² + Σz².
/// So the prior is one more residual for each unknown. With J the Jacobian of all residuals, the covariance is (JᵀJ)⁻¹.
/// </remarks>
/// <param name="Belief">The fitted figures.</param>
/// <param name="Covariance">Of the unknowns.</param>
/// <param name="ChiSquared">The squared residuals of all pixels and all unknowns.</param>
/// <param name="Pixels">How many pixels were fitted.</param>
internal sealed record BenchFit(BenchFigures Belief, Matrix<double> Covariance, double ChiSquared, int Pixels)
{
    /// <summary>About 1 where the model explains the images down to their noise.</summary>
    public double Misfit => Pixels == 0 ? 1 : ChiSquared / Pixels;

    public static BenchFit Before(BenchFigures belief) => new(belief, CreateMatrix.DenseIdentity<double>(belief.Unknowns.Length), 0, 0);

    public static BenchFit Of(IReadOnlyList<Observation> observations, BenchFigures start) =>
        Of(belief => PixelResiduals(observations, belief), observations.Sum(observation => observation.Signal.Length), start);

    /// <param name="pixelResiduals">The misfit of every pixel under a belief, in units of its noise.</param>
    /// <param name="pixels">How many those are.</param>
    /// <param name="start">Where the search begins.</param>
    public static BenchFit Of(Func<BenchFigures, double[]> pixelResiduals, int pixels, BenchFigures start)
    {
        var residuals = new FitResiduals(pixelResiduals);
        var zeros = CreateVector.Dense<double>(pixels + start.Unknowns.Length);
        BenchFigures BeliefAt(Vector<double> unknowns) => start with { Unknowns = [.. unknowns] };
        var objective = ObjectiveFunction.NonlinearModel(
            (unknowns, _) => CreateVector.Dense(residuals.At(BeliefAt(unknowns))),
            (unknowns, _) => residuals.JacobianAt(BeliefAt(unknowns)),
            zeros,
            zeros);
        var minimiser = new LevenbergMarquardtMinimizer(
            initialMu: 1e-6, gradientTolerance: 1e-3, stepTolerance: 3e-3, maximumIterations: 15);
        var result = minimiser.FindMinimum(objective, CreateVector.DenseOfArray(start.Unknowns));
        var best = result.ModelInfoAtMinimum;
        double chiSquared = best.Value;

        // Where the model does not fit, the figures are that much less certain.
        var covariance = best.Hessian.Inverse() * Math.Max(chiSquared / pixels, 1);
        return new BenchFit(BeliefAt(result.MinimizingPoint), covariance, chiSquared, pixels);
    }

    /// <summary>One standard deviation of a figure that depends on one unknown.</summary>
    public double Uncertainty(string figure)
    {
        int unknown = Belief.IndexOf(figure);
        double width = Math.Sqrt(Covariance[unknown, unknown]);
        return Math.Abs(Belief.Moved(unknown, width).ValueOf(figure) - Belief.Moved(unknown, -width).ValueOf(figure)) / 2;
    }

    public IEnumerable<FigureEstimate> Figures() =>
        Belief.Figures.Select(figure => new FigureEstimate(figure.Name, figure.InFile, Belief.ValueOf(figure.Name), Uncertainty(figure.Name)));

    /// <summary>How much a figure rises, on average over the benches that the images still allow.</summary>
    /// <remarks>
    /// To second order that is ½ tr(HC), with H the figure's Hessian and C the covariance. With C = LLᵀ it is the sum, over the
    /// columns l of L, of (f(z + l) + f(z − l))/2 − f(z).
    /// </remarks>
    public double ExpectedRise(Func<BenchFigures, double> figure)
    {
        double centre = figure(Belief);
        double MovedBy(Vector<double> step) => figure(Belief with { Unknowns = [.. CreateVector.Dense(Belief.Unknowns) + step] });
        double RiseAlong(Vector<double> step) => ((MovedBy(step) + MovedBy(-step)) / 2) - centre;
        return Math.Max(Covariance.Cholesky().Factor.EnumerateColumns().Sum(RiseAlong), 0);
    }

    private static double[] PixelResiduals(IReadOnlyList<Observation> observations, BenchFigures belief)
    {
        double[][] images = new double[observations.Count][];
        Cores.ForEach(images.Length, i => images[i] = observations[i].Compare(belief).Residuals);
        return [.. images.SelectMany(image => image)];
    }
}
