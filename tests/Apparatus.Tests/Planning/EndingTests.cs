using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using static Bridge.Testing.Samples;

namespace Bridge.Apparatus.Tests.Planning;

public sealed class EndingTests
{
    private static readonly ApparatusSettings NoSequencer = Samples.Apparatus with
    {
        Trap = Samples.Apparatus.Coil with { Driver = "agilent-33250a" },
    };

    [Fact]
    public void A_return_ends_on_the_first_row_after_hold_and_return_and_is_coarse_on_the_lattice()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Law).ThrowIfRefused("law");

        Assert.Equal((5500, 5499), (plan.Trap.Table!.SampleCount, plan.Lattice.Table!.SampleCount));
        Assert.Equal(plan.Trap.Table.FirstLevel, plan.Trap.Table.LastLevel);
        Assert.Equal(0, plan.Lattice.Table.LastLevel);
        Assert.InRange(plan.Lattice.Table.Steps.Count, 300, 375 + 33);
    }

    [Fact]
    public void A_release_cuts_the_light_at_T_and_brings_the_coil_down_at_the_supplys_limit()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Law, new PlanOptions { End = ShotEnding.Release, HoldMs = 0 }).ThrowIfRefused("law");

        Assert.Equal(new Step(0, 1), plan.Lattice.Table!.Steps[^1]);
        Assert.Equal(1500, plan.Lattice.Table.SampleCount - 1 + plan.Apparatus.Lattice.DelayUs);
        Assert.Equal(0, plan.Trap.Table!.LastLevel, 1e-12);
        Assert.InRange(plan.Trap.Demands[0].Values[1499], 3, 5);
        Assert.All(plan.Trap.Demands[0].Values[1500..^1], volts => Assert.InRange(volts, -30, -29.7));

        // L dI/dt = −V − R I takes this long from 40.7 A to the 26 A at which a command of zero asks no more than the supply has.
        Assert.Equal(1000 * Math.Log((300 + 40.7) / (300 + 26.0)), plan.Trap.Table.SampleCount - 1501, 1.5);
    }

    [Fact]
    public void A_hold_ends_on_the_last_row_once_the_eddy_currents_have_died()
    {
        var plan = ShotPlanner.Plan(Samples.Apparatus, Rows((0, 1, 0), (300, 2, 1)), new PlanOptions { End = ShotEnding.Hold, HoldMs = 0 });

        Assert.Equal(40, plan.Trap.Commands[^1], 3e-4);
        Assert.Equal(40, plan.Trap.Commands[^2], 3e-3);
        Assert.Equal(10, plan.Apparatus.Lattice.Curve.DepthEr(plan.Lattice.Table!.LastLevel), 2e-3);
    }

    [Fact]
    public void A_generator_that_falls_back_to_its_first_point_stays_down_for_the_release_and_then_returns()
    {
        var plan = ShotPlanner.Plan(NoSequencer, Law, new PlanOptions { End = ShotEnding.Release }).ThrowIfRefused("law");

        Assert.InRange(plan.Trap.Commands.Count(amps => amps < 1e-9), 20_000, 20_050);
        Assert.Equal(plan.Trap.Commands[0], plan.Trap.Commands[^1]);
    }

    [Fact]
    public void Such_a_generator_cannot_hold() =>
        Assert.Equal(
            "coil.ending", Assert.Single(ShotPlanner.Plan(NoSequencer, Law, new PlanOptions { End = ShotEnding.Hold }).Violations).Limit);

    [Fact]
    public void A_return_that_is_too_quick_for_the_supply_names_its_own_remedy()
    {
        var plan = ShotPlanner.Plan(
            Samples.Apparatus with { Shot = Samples.Apparatus.Shot with { ReturnMs = 0.005 } }, Rows((0, 0.5, 0), (1000, 2.5, 0)));

        Assert.EndsWith("Lengthen shot.return_ms.", Assert.Single(plan.Violations).Message, StringComparison.Ordinal);
    }
}
