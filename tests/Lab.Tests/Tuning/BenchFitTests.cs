using Bridge.Apparatus;
using Bridge.Lab.Tuning;
using MathNet.Numerics.LinearAlgebra;

namespace Bridge.Lab.Tests.Tuning;

/// <summary>Against the closed forms for Gaussian measurements of a Gaussian prior.</summary>
public sealed class BenchFitTests
{
    private static readonly BenchFigures Prior = BenchFigures.AsInFile(ApparatusFile.Load(Repository.Example("apparatus.toml")));

    [Fact]
    public void Measurements_of_one_unknown_are_weighed_against_its_prior_and_leave_the_others_alone()
    {
        // Four measurements of 1 with a noise of ½ have a precision of 16, beside the prior's 1.
        var fit = BenchFit.Of(belief => Residuals(belief, [1, 1, 1, 1], noise: 0.5), 4, Prior);

        Assert.Equal([0, 0, 0, 16.0 / 17, 0, 0], fit.Belief.Unknowns, (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal([1, 1, 1, 1.0 / 17, 1, 1], fit.Covariance.Diagonal(), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(16.0 / 17, fit.ChiSquared, 1e-6);
        Assert.Equal(0.1 * fit.Belief.DepthGain / Math.Sqrt(17), fit.Uncertainty(BenchFigures.Depth), 1e-5);
    }

    [Fact]
    public void Measurements_that_disagree_widen_the_covariance_by_their_misfit()
    {
        var fit = BenchFit.Of(belief => Residuals(belief, [3, -3], noise: 1), 2, Prior);

        Assert.Equal(9, fit.Misfit, 1e-6);
        Assert.Equal(9.0 / 3, fit.Covariance[Prior.IndexOf(BenchFigures.Depth), Prior.IndexOf(BenchFigures.Depth)], 1e-5);
    }

    [Fact]
    public void The_expected_rise_of_a_square_is_its_variance_with_the_correlation()
    {
        var covariance = CreateMatrix.DenseIdentity<double>(6);
        covariance[0, 0] = 4;
        covariance[0, 1] = 0.5;
        covariance[1, 0] = 0.5;
        var fit = new BenchFit(Prior.Moved("lag_us", 0.7), covariance, 0, 0);

        double rise = fit.ExpectedRise(belief => Math.Pow(belief.Unknowns[0] + belief.Unknowns[1], 2));

        Assert.Equal(4 + 1 + (2 * 0.5), rise, 1e-12);
    }

    [Fact]
    public void The_Jacobian_reuses_the_residuals_that_were_just_computed()
    {
        int computations = 0;
        var residuals = new FitResiduals(belief =>
        {
            computations++;
            return [3 * belief.Unknowns[1]];
        });

        residuals.At(Prior);
        var jacobian = residuals.JacobianAt(Prior);

        Assert.Equal(3, jacobian[0, 1], 1e-9);
        Assert.Equal(1 + Prior.Unknowns.Length, computations);
    }

    private static double[] Residuals(BenchFigures belief, double[] measured, double noise) =>
        Array.ConvertAll(measured, value => (value - belief.Unknowns[Prior.IndexOf(BenchFigures.Depth)]) / noise);
}
