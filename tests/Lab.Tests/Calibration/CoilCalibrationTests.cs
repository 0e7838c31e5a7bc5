using Bridge.Apparatus.Coil;
using Bridge.Lab.Calibration;
using MathNet.Numerics.Distributions;

namespace Bridge.Lab.Tests.Calibration;

public sealed class CoilCalibrationTests
{
    private static readonly CoilActuator Drifted =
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
    public void A_second_eddy_current_shows_as_a_misfit_and_fixes_nothing()
    {
        var coil = Drifted with { LagUs = 30, EddyUs = 120, Eddy2Fraction = 0.2, Eddy2Us = 1200 };

        var estimates = new SimulatedStep(coil, Points: 4000, Noise: 0.002).Calibrate(seed: 1).Estimates;

        Assert.All(estimates, estimate => Assert.Contains("misses the trace", estimate.Doubt));
    }

    [Theory]
    [InlineData(0.04, 150, 300)]
    [InlineData(0.01, 3000, 1e9)]
    public void Ringing_or_hum_is_a_misfit_and_is_not_left_out_as_bad_points(double share, double periodUs, double decayUs)
    {
        var (timeUs, amps) = new SimulatedStep(Drifted, Points: 1000, Noise: 0.001).Record(seed: 1);
        double Added(double time) => time < 0 ? 0 : 5 * share * Math.Sin(Math.Tau * time / periodUs) * Math.Exp(-time / decayUs);

        var findings = Calibrate(timeUs, [.. amps.Zip(timeUs, (value, time) => value + Added(time))]);

        Assert.All(findings.Estimates, estimate => Assert.Contains("misses the trace", estimate.Doubt));
    }

    [Fact]
    public void Noise_that_a_scope_has_filtered_is_no_misfit()
    {
        var (timeUs, amps) = new SimulatedStep(Drifted, Points: 2500, Noise: 0).Record(seed: 1);
        for (int seed = 1; seed <= 20; seed++)
        {
            var random = new Random(seed);
            double noise = 0;
            double[] noisy = [.. amps.Select(value => value + (noise = (0.8 * noise) + Normal.Sample(random, 0, 0.015)))];

            Assert.All(Calibrate(timeUs, noisy).Estimates, estimate => Assert.Null(estimate.Doubt));
        }
    }

    [Fact]
    public void An_eddy_current_that_hides_in_the_noise_does_not_pass_for_lag()
    {
        var step = new SimulatedStep(SimulatedStep.Example.Coil, Points: 250, Noise: 0.04);

        var lags = Enumerable.Range(1, 20).Select(seed => step.Calibrate(seed).Estimates[1]).ToList();

        Assert.Contains(lags, lag => lag.Doubt?.Contains("could hide", StringComparison.Ordinal) == true);
        Assert.All(lags.Where(lag => lag.IsFixed), lag => Assert.Equal(80, lag.Value, 3 * lag.Uncertainty));
    }

    [Fact]
    public void A_spike_is_found_before_a_long_trace_is_averaged()
    {
        var (timeUs, amps) = new SimulatedStep(Drifted, Points: 50_000).Record(seed: 1);
        amps[5100] += 3;

        var findings = Calibrate(timeUs, amps);

        Assert.Equal([5101], Assert.Single(findings.LeftOut).Lines);
        Assert.Equal(110, findings.Estimates[1].Value, 2.0);
    }

    [Fact]
    public void A_top_that_is_written_as_overloads_is_clipped()
    {
        var (timeUs, amps) = new SimulatedStep(Drifted, Points: 1000, Noise: 0.002).Record(seed: 1);

        var findings = Calibrate(timeUs, Array.ConvertAll(amps, value => value > 15.9 ? double.PositiveInfinity : value));

        Assert.All(findings.Estimates, estimate => Assert.Contains("clipped", estimate.Doubt));
    }

    private static Findings Calibrate(double[] timeUs, double[] amps) => CoilCalibration.Run(
        SimulatedStep.Table("time_us", timeUs, "field_A", amps), SimulatedStep.Example.Coil, new CoilTraceOptions { StepVolts = 0.5 });
}
