using Bridge.Apparatus.Planning;
using Bridge.Waveforms;
using CsCheck;
using static Bridge.Testing.Samples;

namespace Bridge.Apparatus.Tests.Planning;

public sealed class LimitTests
{
    private static readonly PlanOptions Bare = new() { End = ShotEnding.Release, HoldMs = 0 };

    [Fact]
    public void The_law_takes_45_amps_and_16_volts()
    {
        var margins = ShotPlanner.Plan(Samples.Apparatus, Law).Margins.ToDictionary(margin => margin.Limit);

        Assert.Equal(45, margins["coil.max_amps"].Worst, 0.6);
        Assert.Equal(16, margins["coil.supply_volts"].Worst, 0.6);
        Assert.Equal(14 - 10.6623, margins["lattice.max_depth_er"].Headroom, 1e-6);
    }

    [Fact]
    public void A_ramp_to_zero_that_rounding_left_below_it_is_taken_as_zero()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 1), (100, 1, -4e-14)), new PlanOptions { End = ShotEnding.Hold });

        Assert.True(plan.Playable);
        Assert.Equal(0, plan.Lattice.Table!.LastLevel);
    }

    [Fact]
    public void A_ramp_that_really_ends_below_zero_is_refused_with_time_and_value()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 1), (100, 1, -1e-3)));

        var error = Assert.Throws<InputException>(() => plan.ThrowIfRefused("ramp.csv"));
        Assert.StartsWith(
            "ramp.csv: apparatus.toml cannot play it. At 100 µs the lattice's command is -0.01 Er",
            error.Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.3e-3 * 1e6)]
    [InlineData(299.99999999999994)]
    [InlineData(300.00000000000006)]
    public void Time_is_counted_in_whole_ticks(double durationUs)
    {
        var apparatus = Samples.Apparatus with { Lattice = Samples.Apparatus.Lattice with { SampleUs = 10, DelayUs = 0 } };

        Assert.Equal(30, ShotPlanner.Plan(apparatus, Rows((0, 1, 0), (durationUs, 1, 1)), Bare).Lattice.Commands.Length);
    }

    [Fact]
    public void A_violation_is_reported_with_the_stretch_of_time_that_it_lasts()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (500, 1, 0), (520, 1.5, 0), (900, 1.5, 0)));

        var violation = plan.Violations.Single(item => item.Limit == "coil.supply_volts");
        Assert.Equal((500, 520), (violation.StartUs, violation.EndUs));
        Assert.Equal((100 * 0.5 / 0.85) + (0.1 * 30), violation.Worst, 1.0);
        Assert.True(plan.Margins.Single(margin => margin.Limit == "coil.supply_volts").Headroom < -30);
    }

    [Theory]
    [InlineData(9.99999, 32767)]
    [InlineData(10, 32767)]
    [InlineData(-10, -32767)]
    public void A_code_at_the_end_of_the_range_never_wraps(double volts, int code)
    {
        var coil = Samples.Apparatus.Coil with { MinAmps = -200, MaxAmps = 200, SupplyVolts = 1e4 };

        var plan = ShotPlanner.Plan(
            Samples.Apparatus with { Trap = coil },
            Rows((0, 0, 0), (100, volts / 2, 0)),
            new PlanOptions { End = ShotEnding.Hold, Uncompensated = true });

        Assert.True(plan.Playable);
        Assert.Equal(code, plan.Trap.Table!.Steps[^1].Code);
        Assert.Equal(volts, plan.Trap.Table.LastLevel, 1e-12);
    }

    [Fact]
    public void The_generators_range_is_a_limit_where_the_file_allows_more()
    {
        var apparatus = Samples.Apparatus with { Trap = Samples.Apparatus.Coil with { MaxAmps = 200 } };

        var violation = Assert.Single(ShotPlanner.Plan(apparatus, Rows((0, 5.001, 0), (100, 5.001, 0))).Violations);

        Assert.Contains("above the 100 of coil.max_amps", violation.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_deepest_lattice_allowed_is_not_rounded_past_the_limit() => Gen.Double[1, 16].CheckSeeded(
        depth =>
        {
            var apparatus = Samples.Apparatus with { Lattice = Samples.Apparatus.Lattice with { MaxDepthEr = depth } };
            var plan = ShotPlanner.Plan(apparatus, Rows((0, 1, 0), (10, 1, depth / 10)), Bare with { HoldMs = 0.01 }).ThrowIfRefused(
                "ramp");
            Assert.InRange(apparatus.Lattice.Curve.DepthEr(plan.Lattice.Table!.Steps.Max(step => step.Code)), depth - 0.004, depth + 1e-9);
        });

    [Theory]
    [InlineData(8191, true)]
    [InlineData(8192, false)]
    public void A_table_one_entry_over_the_memory_is_refused(int entries, bool playable)
    {
        // Every sample differs from the last, and the release adds one entry.
        var apparatus = Samples.Apparatus with { Lattice = Samples.Apparatus.Lattice with { DelayUs = 0 } };
        var zigzag = Rows([.. Enumerable.Range(0, entries).Select(row => ((double)row, 1.0, 0.2 + (row % 3 * 0.3)))]);

        var plan = ShotPlanner.Plan(apparatus, zigzag, Bare);

        Assert.Equal(entries, plan.Margins.Single(margin => margin.Limit == "lattice.memory").Worst);
        Assert.Equal(playable, plan.Playable);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(1e300)]
    public void A_ramp_far_too_long_is_refused_before_it_is_sampled(double durationUs)
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (durationUs, 1, 1)));

        Assert.Equal(["coil.memory", "lattice.samples"], plan.Violations.Select(violation => violation.Limit));
        Assert.Empty(plan.Trap.Commands);
    }

    [Fact]
    public void No_finite_waveform_throws_and_none_that_passes_leaves_the_limits()
    {
        var value = Gen.OneOf(
            Gen.Double[0, 1.4],
            Gen.Double[0, 1.4],
            Gen.Double.Where(double.IsFinite),
            Gen.Int[0, 3].Select(index => new[] { double.MaxValue, -double.MaxValue, 0, 1e11 }[index]));
        var rows = Gen.Select(Gen.OneOf(Gen.Double[1e-3, 300], Gen.Const(1e-9)), value, value).Array[2, 3];
        int passed = 0;
        Gen.Select(rows, Gen.Enum<ShotEnding>(), Gen.Bool.Select(volts => volts ? VoltageLattice : Samples.Apparatus)).CheckSeeded(
            (steps, end, apparatus) =>
            {
                double time = -steps[0].Item1;
                var plan = ShotPlanner.Plan(
                    apparatus, Rows([.. steps.Select(step => (time += step.Item1, step.Item2, step.Item3))]), Bare with { End = end });
                if (plan.Playable)
                {
                    passed++;
                    Assert.InRange(plan.Trap.Table!.Steps.Min(step => plan.Trap.Table.LevelOf(step.Code)), -1e-12, 6);
                    Assert.InRange(plan.Trap.Table.Steps.Max(step => plan.Trap.Table.LevelOf(step.Code)), 0, 6 + 1e-12);
                    Assert.InRange(
                        plan.Lattice.Table!.Levels().Max(apparatus.Lattice.Curve.DepthEr), 0, 14 + 1e-9);
                }
            },
            iter: 1000);

        Assert.InRange(passed, 1, 999);
    }
}
