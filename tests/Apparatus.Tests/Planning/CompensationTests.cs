using Bridge.Apparatus.Planning;
using CsCheck;
using static Bridge.Testing.Samples;

namespace Bridge.Apparatus.Tests.Planning;

public sealed class CompensationTests
{
    private const double FineUs = 0.01;

    [Fact]
    public void A_straight_ramp_gets_the_closed_form_command_at_the_middle_of_each_sample()
    {
        const double Slope = 0.02, Start = 10, Lag = 80, Share = 0.15, Eddy = 400;
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (Start, 1, 0), (Start + 1000, 2, 0)));

        for (int sample = (int)Start; sample < Start + 1000; sample++)
        {
            double t = sample + 0.5 - Start, decay = Math.Exp(-t / ((1 - Share) * Eddy));
            double current = 20 + (Slope * t) + (Slope * Share * Eddy * (1 - decay)), rate = Slope * (1 + (Share / (1 - Share) * decay));
            Assert.Equal(current + (Lag * rate), plan.Trap.Commands[sample], 3e-4);
            Assert.Equal((0.1 * current) + (100 * rate), plan.Trap.Demands[0].Values[sample], 0.02);
        }
    }

    [Theory]
    [InlineData(1, 0, 0, 5e-5)]
    [InlineData(1, 2.5, 0, 5e-5)]
    [InlineData(1, 0, 0.1, 5e-5)]
    [InlineData(10, 0, 0, 1.2e-3)]
    public void The_field_follows_the_law_when_the_staircase_is_integrated_finely(
        double sampleUs, double delayUs, double eddy2Fraction, double tolerance)
    {
        var apparatus = Samples.Apparatus with
        {
            Trap = Samples.Apparatus.Coil with { SampleUs = sampleUs, DelayUs = delayUs, Eddy2Fraction = eddy2Fraction, Eddy2Us = 90 },
        };

        var error = Integrate(ShotPlanner.Plan(apparatus, Law), 1500).Max(point => Math.Abs(point.Trap - Law.TrapAt(point.TimeUs)));

        // What is left is the bend of the current within a sample, and the kinks between ticks.
        // Half a sample early or late would be 2e-3 for each microsecond of the sample.
        Assert.InRange(error, 0, tolerance);
    }

    [Fact]
    public void A_ramp_that_starts_at_once_rests_on_its_first_row_and_keeps_its_area()
    {
        var apparatus = Samples.Apparatus with { Trap = Samples.Apparatus.Coil with { SampleUs = 5, DelayUs = 3 } };
        var waveform = Rows((0, 1, 0), (200, 1.8, 0), (1500, 1.8, 0));

        var plan = ShotPlanner.Plan(apparatus, waveform);

        // Dropping the first 8 µs for good would lose 2.7 µs of K0.
        Assert.Equal(20, plan.Trap.Commands[0], 1e-9);
        Assert.Equal(0, Integrate(plan, 1500).Sum(point => (point.Trap - waveform.TrapAt(point.TimeUs)) * FineUs), 0.05);
    }

    [Fact]
    public void The_reported_voltage_and_field_are_those_of_a_fine_integration() =>
        Gen.Select(Gen.Double[0.3, 60], Gen.Double[0.5, 2]).Array[1, 6].CheckSeeded(
            steps =>
            {
                double time = 0;
                var waveform = Rows([(0, 1, 0), .. steps.Select(step => (time += step.Item1, step.Item2, 0.0))]);
                var plan = ShotPlanner.Plan(Samples.Apparatus, waveform, new PlanOptions { End = ShotEnding.Release, HoldMs = 0 });

                var fine = Integrate(plan, plan.Trap.Commands.Length);
                var played = plan.Played();

                double volts = plan.Margins.Single(margin => margin.Limit == "coil.supply_volts").Worst;
                Assert.Equal(1, fine.Max(point => Math.Abs(point.Volts)) / volts, 1e-3);
                Assert.Equal(fine[(int)(time / FineUs)].Trap, played.Trap[^1], 2e-3 * volts / 30);
            },
            iter: 20);

    [Fact]
    public void Without_compensation_the_command_is_the_waveform_itself()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (100, 1.5, 1)), new PlanOptions { Uncompensated = true });

        Assert.Equal(20 + (10 * 0.505), plan.Trap.Commands[50], 2e-4);
        Assert.Equal(5.05, plan.Lattice.Commands[50], 1e-12);
    }

    [Fact]
    public void The_lattice_is_sent_early_by_its_delay_and_through_the_inverse_of_its_curve()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (100, 1, 1)));

        // Sample 78 acts from 79 to 80 µs.
        int[] words = [.. plan.Lattice.Table!.Steps.SelectMany(step => Enumerable.Repeat(step.Code, step.Samples))];
        Assert.Equal(0, words[0]);
        Assert.Equal(7.95, 16 * Math.Pow(Math.Sin(Math.PI / 2 * words[78] / 8192), 2), 16 * Math.PI / 4 / 8192);
        Assert.Equal(0.5, plan.Played().LatticeAt(50), 2e-4);
    }

    [Fact]
    public void A_lattice_with_a_lag_is_led_by_that_lag()
    {
        var plan = ShotPlanner.Plan(VoltageLattice, Rows((0, 1, 0), (10, 1, 0), (210, 1, 1)));

        double[] volts = [.. plan.Lattice.Table!.Levels()];
        Assert.Equal(10 * (100 + 0.5 + 1 + 10 - 10) / 200 / 4, volts[100], 1e-4);
        Assert.Equal(0.5, plan.Played().LatticeAt(110), 2e-4);
    }

    [Fact]
    public void A_spike_between_two_ticks_keeps_its_area()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (10.2, 1, 0), (10.4, 1.5, 1), (10.6, 1, 0), (20, 1, 0)));

        Assert.Equal(10 * 0.2, plan.Lattice.Commands.Sum(), 1e-12);
        Assert.Equal(10 * 0.2, plan.Trap.Commands.Sum(amps => amps - 20), 1e-6);
    }

    // The apparatus's differential equations by Euler's method, with none of the planner's formulas.
    private static List<(double TimeUs, double Trap, double Volts)> Integrate(ShotPlan plan, double untilUs)
    {
        var coil = plan.Apparatus.Coil;
        double current = plan.Trap.Commands[0], slow = current, fast = current;
        List<(double, double, double)> points = [];
        for (int step = 0; step < untilUs / FineUs; step++)
        {
            int sample = (int)Math.Floor((((step + 0.5) * FineUs) - coil.DelayUs) / coil.SampleUs);
            double rate = (plan.Trap.Commands[Math.Clamp(sample, 0, plan.Trap.Commands.Length - 1)] - current) / coil.LagUs;
            double field = current + (coil.EddyFraction * (slow - current)) + (coil.Eddy2Fraction * (fast - current));
            points.Add((step * FineUs, field / 20, (coil.ResistanceOhm * current) + (coil.InductanceUh * rate)));
            double middle = current + (rate * FineUs / 2);
            slow += (middle - slow) * FineUs / coil.EddyUs;
            fast += coil.Eddy2Fraction > 0 ? (middle - fast) * FineUs / coil.Eddy2Us : 0;
            current += (rate - (rate * FineUs / 2 / coil.LagUs)) * FineUs;
        }

        return points;
    }
}
