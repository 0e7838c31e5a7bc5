using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Tests.Ramps;

/// <summary>Searches for a ramp that stays flat.</summary>
public sealed class HeldSearchTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_line_that_is_optimised_for_a_hold_stays_flatter_than_one_that_is_not()
    {
        var unheld = Clouds.Small(new RampGoal { MaxIterations = 150 });
        var held = unheld.WithHold(3);

        var ours = RampOptimizer.Optimize(held, Token);
        var other = new Simulation(held).Run(RampOptimizer.Optimize(unheld, Token).Waveform, null, Token);

        Assert.InRange(ours.Figures.HeldPhaseSpread!.Value, 0, other.Figures.HeldPhaseSpread!.Value / 2);
        Gradients.AssertNeverRises(ours.History);
    }

    [Fact]
    public void A_sagging_cloud_stays_flat_and_still_within_its_limits()
    {
        var experiment = Clouds.Sagging("[limits]\nslosh_um = 0.05\nlattice_er_per_ms = 1.6");

        var result = RampOptimizer.Optimize(experiment, Token);

        var ramp = result.Waveform;
        var again = new Simulation(experiment).Run(ramp, null, Token).Figures;
        Assert.Equal([1, 0, 1, 6000], [ramp.Trap[0], ramp.Lattice[0], ramp.Lattice[^1], ramp.DurationUs]);
        Assert.Equal(again.HeldPhaseSpread, result.Figures.HeldPhaseSpread);
        Assert.InRange(again.HeldPhaseSpread!.Value, 0, 1e-3);
        Assert.InRange(result.Plain!.Figures.HeldPhaseSpread!.Value, 2e-2, 1);
        Assert.InRange(again.SloshUm!.Value, 0, 0.05);
        Assert.All(Enumerable.Range(1, ramp.TimeUs.Length - 1), row =>
            Assert.InRange(6000 * Math.Abs(ramp.Lattice[row] - ramp.Lattice[row - 1]) / (ramp.TimeUs[row] - ramp.TimeUs[row - 1]), 0, 1.6));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_mapped_search_that_is_interrupted_says_so_and_resumes_to_the_same_ramp()
    {
        var experiment = Clouds.Sagging();
        var whole = RampOptimizer.Optimize(experiment, Token);
        using var stop = new CancellationTokenSource();
        var interrupting = new RampOptions
        {
            OnIteration = checkpoint =>
            {
                if (checkpoint is { Round.Number: 1, Solver.Iterations: 1 })
                {
                    stop.Cancel();
                }
            },
        };

        var first = new RampSearch(experiment, interrupting, null, stop.Token).Run(stop.Token);
        var resumed = new RampSearch(experiment, new RampOptions { ResumeFrom = first.End }, null, Token).Run(Token);

        Assert.Equal(StopReason.Cancelled, first.StopReason);
        Assert.False(first.IsVerified);
        Assert.Contains(first.Warnings, warning => warning.Contains("not verified", StringComparison.Ordinal));
        Assert.True(resumed.IsVerified);
        Assert.Equal(whole.Waveform.Trap, resumed.Waveform.Trap);
    }

    [Fact]
    public void A_rate_limit_that_no_ramp_can_keep_is_refused_by_name() => Assert.Contains(
        "limits.lattice_er_per_ms allows no lattice ramp",
        Assert.Throws<InputException>(() => RampOptimizer.Optimize(Clouds.Sagging("[limits]\nlattice_er_per_ms = 0.5"), Token)).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_ramp_that_cannot_stay_flat_names_its_obstacle()
    {
        var experiment = Clouds.Small(new RampGoal { TrapMax = 1.05 }).WithHold(5);

        var result = RampOptimizer.Optimize(experiment, Token);

        Assert.InRange(result.Figures.HeldPhaseSpread!.Value, 1e-2, 1);
        Assert.Contains(result.Warnings, warning => warning.Contains("The obstacle is limits.trap_max", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1e-4, 5e-5, true)]
    [InlineData(1e-4, 5e-2, false)]
    [InlineData(5e-3, 5e-5, false)]
    public void The_plain_ramp_beats_a_search_if_it_is_flatter_and_excites_no_more(double spread, double excited, bool isBetter) => Assert.Equal(
        isBetter, PlainRamps.IsBetter(Clouds.Small(new RampGoal()), new Figures(spread, 0, 0, excited, null), new Figures(1e-3, 0, 0, 1e-5, null)));

    [Fact]
    public void Where_the_plain_ramp_is_flat_already_it_is_the_result()
    {
        // Slow beside this stiff trap, so the cloud follows the lattice by itself.
        var experiment = Experiment.Parse("""
            [condensate]
            species = "Rb87"
            atoms = 1500
            trap_hz = 250
            radial_hz = 250
            [lattice]
            wavelength_nm = 1064
            depth_er = 3
            [ramp]
            duration_us = 12000
            rise_us = 12000
            [optimize]
            controls = ["trap"]
            """);

        var result = RampOptimizer.Optimize(experiment, Token);

        Assert.True(result.IsPlain);
        Assert.Equal(experiment.PlainRamp().Lattice, result.Waveform.Lattice);
        Assert.Equal(new Simulation(experiment).Run(experiment.PlainRamp(), null, Token).Figures.PhaseSpread, result.Figures.PhaseSpread);
    }
}
