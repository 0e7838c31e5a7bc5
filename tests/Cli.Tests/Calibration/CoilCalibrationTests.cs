using Bridge.DeviceGateway.Configuration;

namespace Bridge.Cli.Tests.Calibration;

public sealed class CoilCalibrationTests
{
    private static readonly CoilSettings Drifted =
        SimulatedStep.Example.Coil with { AmpsPerVolt = 10.7, LagUs = 110, EddyFraction = 0.22, EddyUs = 500 };

    [Theory]
    [InlineData(80, 0.15, 400)]
    [InlineData(110, 0.22, 500)]
    [InlineData(50, 0.3, 250)]
    [InlineData(48, 0.08, 700)]
    public void Each_figure_is_within_5_percent_at_1_percent_noise(double lagUs, double fraction, double eddyUs)
    {
        var step = new SimulatedStep(Drifted with { LagUs = lagUs, EddyFraction = fraction, EddyUs = eddyUs }, Points: 100_000);

        var findings = step.Calibrate(seed: 1);

        Assert.All(findings.Estimates, estimate => Assert.Null(estimate.Doubt));
        Assert.Equal(
            step.TrueFigures,
            findings.Estimates.Select(estimate => estimate.Value),
            (truth, value) => Math.Abs((value / truth) - 1) < 0.05);
        Assert.Empty(findings.Warnings);
    }

    [Fact]
    public void The_truth_is_inside_the_stated_uncertainty_about_as_often_as_claimed()
    {
        var step = new SimulatedStep(Drifted, Points: 1000);
        var fits = Enumerable.Range(1, 100).Select(seed => step.Calibrate(seed).Estimates).ToList();

        // 68 of 100, give or take three binomial standard deviations.
        Assert.All(step.TrueFigures.Index(), truth =>
            Assert.InRange(fits.Count(fit => Math.Abs(fit[truth.Index].Value - truth.Item) <= fit[truth.Index].Uncertainty), 54, 82));
    }

    [Fact]
    public void A_short_trace_fixes_neither_gain_nor_eddy_current()
    {
        var estimates = new SimulatedStep(Drifted, Points: 1000, SpanUs: 400).Calibrate(seed: 1).Estimates;

        Assert.All(estimates.Where(estimate => estimate.Key != "lag_us"), estimate => Assert.False(estimate.IsFixed));
    }

    [Fact]
    public void Without_an_eddy_current_none_is_invented()
    {
        var estimates = new SimulatedStep(Drifted with { EddyFraction = 0 }, Points: 2000).Calibrate(seed: 1).Estimates;

        Assert.Equal(110, estimates[1].Value, 2.0);
        Assert.Contains("no eddy current", estimates[2].Doubt);
    }

    [Fact]
    public void A_step_that_the_supply_cannot_follow_fixes_nothing() =>
        Assert.All(
            new SimulatedStep(Drifted, Points: 2000, Volts: 4).Calibrate(seed: 1).Estimates,
            estimate => Assert.Contains("smaller step", estimate.Doubt));

    [Fact]
    public void A_second_eddy_current_shows_as_a_misfit()
    {
        var coil = Drifted with { LagUs = 30, EddyUs = 120, Eddy2Fraction = 0.2, Eddy2Us = 1200 };

        Assert.Contains("misses the trace", Assert.Single(new SimulatedStep(coil, Points: 4000, Noise: 0.002).Calibrate(seed: 1).Warnings));
    }
}
