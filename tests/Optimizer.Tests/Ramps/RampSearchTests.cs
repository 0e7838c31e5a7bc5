using Bridge.Numerics.Filters;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Physics.Runs;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Tests.Ramps;

public sealed class RampSearchTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("paper.toml", 1.65e-3)]
    [InlineData("rubidium.toml", 2.2e-3)]
    public void The_trap_alone_reaches_its_target_and_leaves_the_lattice_as_it_was(string name, double spread)
    {
        var experiment = Clouds.Example(name);

        var result = RampOptimizer.Optimize(experiment, Token);

        Assert.InRange(result.Figures.PhaseSpread, 0, spread);
        Gradients.AssertNeverRises(result.History);
        Assert.Equal(result.Waveform.TimeUs.ToArray().Select(experiment.PlainLatticeAt), result.Waveform.Lattice.ToArray());
        Assert.All(result.Waveform.Trap.ToArray(), trap => Assert.InRange(trap, 0, 3));
        Assert.Equal((1, new BlochBands(experiment.DepthEr).InteractionGain), (result.Waveform.Trap[0], result.Waveform.Trap[^1]));
    }

    [Fact]
    public void Trap_and_lattice_together_reach_their_target()
    {
        var result = RampOptimizer.Optimize(Clouds.Example("paper-joint.toml"), Token);

        Assert.InRange(result.Figures.PhaseSpread, 0, 3e-5);
        Assert.InRange(result.Figures.ExcitedFraction, 0, 4e-5);
        Assert.Equal((0, 1), (result.Waveform.Lattice[0], result.Waveform.Lattice[^1]));
    }

    [Fact]
    public void From_the_analytic_law_the_lattice_is_really_shaped()
    {
        var joint = Clouds.Example("paper-joint.toml");

        var result = RampOptimizer.Optimize(joint.With(joint.Goal with { Guess = Repository.Example("law.csv") }), Token);

        Assert.InRange(result.Figures.PhaseSpread, 0, 1.2e-3);
    }

    [Fact]
    public void A_guess_that_has_been_read_is_not_read_again()
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("guess.csv");
        WaveformFile.Write(path, Clouds.Small(new RampGoal()).WaveformOf([0, 1000], [1, 1.5], [0, 1]));
        var experiment = Clouds.Small(new RampGoal { Guess = path, ShapesTrap = false }).WithGuessRead();
        File.Delete(path);

        var guess = new RampSearch(experiment, new RampOptions()).Guess;

        Assert.Equal(1.25, guess.TrapAt(500), 1e-12);
    }

    [Fact]
    public void The_price_of_hardware_is_named_without_searching_within_its_limits_again()
    {
        int checks = 0;
        var slew = new HardwareLimit(RampControl.Trap, new LinearFilter(0, 1000), new("falling", -1), new("rising", 1));
        var hardware = new Hardware("bench", [slew])
        {
            TrapSampleUs = 1,
            LatticeSampleUs = 1,
            TrapScaleName = "scale",
            FindProblem = _ =>
            {
                Interlocked.Increment(ref checks);
                return null;
            },
        };
        var search = new RampSearch(Clouds.Small(new RampGoal { ShapesLattice = false }), new RampOptions { Hardware = hardware });
        var result = search.Run(Token);
        int checksOfSearch = checks;

        string? price = search.PriceOfHardware(result, Token);

        Assert.Contains("rising", price);
        Assert.Equal(checksOfSearch, checks);
    }

    [Fact]
    public void A_robust_ramp_holds_at_every_corner()
    {
        var experiment = Clouds.Example("paper-robust.toml");

        var sensitivity = Sensitivity.Of(experiment, RampOptimizer.Optimize(experiment, Token), null, Token);

        Assert.Equal(5, sensitivity.Corners.Count);
        Assert.InRange(sensitivity.WorstSpread, 0, 5e-5);
        Assert.Equal(["Atom number", "Lattice depth"], sensitivity.Curves.Select(curve => curve.Name));
    }

    [Fact]
    public void The_papers_own_run_crosses_its_plateau_and_ends_with_a_smooth_trap()
    {
        var result = RampOptimizer.Optimize(Clouds.Example("paper-krotov.toml"), Token);

        Assert.InRange(result.Figures.CosVariance, 0, 1.5e-3);
        Gradients.AssertNeverRises(result.History);
        double[] trap = result.Waveform.Trap.ToArray();
        Assert.InRange(trap.Zip(trap[1..], (a, b) => Math.Abs(a - b)).Sum(), 0, 20);
    }

    [Fact]
    public void On_the_papers_objective_first_order_is_not_monotonic_and_second_order_is()
    {
        var experiment = Clouds.Example("paper-krotov.toml");
        var resolution = RampSetup.ChooseResolution(experiment);
        var knots = Knots.Choose(experiment, resolution, null);
        var ours = new RampProblems(experiment, new Simulation(experiment), knots, resolution)
            .OnFullEquation(knots.Sample(_ => 1, experiment.PlainLatticeAt), null, resolution);

        // A gain of 2e4 on K itself, with a sin² shape.
        var trap = new Control(ours.Controls[0].Guess)
        {
            Lambda = 779.0 * 779 / 2e4,
            UpdateShape = [.. Enumerable.Range(0, knots.Count).Select(knot => Math.Pow(double.SinPi((double)knot / knots.Intervals), 2))],
        };
        IReadOnlyList<double> History(SecondOrder sigma) => Krotov.Solve(
            new ControlProblem(ours.Ensemble, ours.Duration, trap, ours.Controls[1]) { Interpolation = Interpolation.Lines },
            new KrotovOptions { SecondOrder = sigma, Adapt = false, MaxIterations = 26 },
            Token).History;

        var first = History(SecondOrder.None);
        var second = History(SecondOrder.Paper(-0.05, -1, 20));

        Assert.NotEqual(first.OrderDescending(), first);
        Gradients.AssertNeverRises(second);
        Assert.InRange(second[^1], 0, 0.9 * second[0]);
    }

    [Theory]
    [InlineData("Rb87", 0)]
    [InlineData("K39", 1)]
    [InlineData("Na23", 2)]
    public void A_random_condensate_beats_the_law_and_holds_on_a_finer_grid(string species, int seed)
    {
        var random = new Random(seed);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        var experiment = Experiment.Parse(FormattableString.Invariant($"""
            [condensate]
            species = "{species}"
            scattering_length_a0 = {Between(40, 110)}
            atoms = {Between(5e4, 2e5)}
            trap_hz = {Between(50, 80)}
            radial_hz = {Between(80, 150)}
            [lattice]
            wavelength_nm = {Between(780, 1064)}
            depth_er = {Between(4, 20)}
            [ramp]
            duration_us = {Between(1400, 2000)}
            rise_us = {Between(500, 1000)}
            [optimize]
            controls = ["trap"]
            """));
        var search = new RampSearch(experiment, new RampOptions());
        var simulation = new Simulation(experiment);

        var result = search.Run(Token);

        var finer = result.Simulated!.Convergence!.Resolution.WithLargerBox().WithFinerGrid().WithFinerGrid().WithHalfStep().WithHalfStep();
        double spread =
            simulation.TrialOf(result.Waveform, new SimulationOptions(), Token).PlayFull(finer, RunWatch.Silent(Token)).Figures.PhaseSpread;
        Assert.Equal(spread, result.Figures.PhaseSpread, Math.Max(0.01 * spread, 3e-6));
        Assert.True(spread < simulation.Run(search.Guess, null, Token).Figures.PhaseSpread);
    }

    [Theory]
    [InlineData("FlatPhase", "Frozen", false, true)]
    [InlineData("TargetState", "Frozen", true, false)]
    [InlineData("FlatPhase", "FollowsTrap", true, true)]
    [InlineData("FlatSites", "Fixed", true, false)]
    public void Krotovs_method_alone_lowers_every_kind_of_cost(string objective, string radial, bool shapesTrap, bool shapesLattice)
    {
        var goal = new RampGoal
        {
            Objective = Enum.Parse<ObjectiveKind>(objective),
            ShapesTrap = shapesTrap,
            ShapesLattice = shapesLattice,
            Guess = RampGoal.ConstantGuess,
            Polish = false,
            MaxIterations = shapesTrap ? 25 : 100,
        };

        var result = RampOptimizer.Optimize(Clouds.Small(goal, Enum.Parse<RadialMotion>(radial)), Token);

        Gradients.AssertNeverRises(result.History);
        Assert.InRange(result.History[^1], 0, 0.7 * result.History[0]);
        Assert.Equal(shapesTrap, result.Waveform.Trap.ContainsAnyExcept(1.0));
    }

    [Fact]
    public void A_rise_of_one_and_a_half_time_steps_stays_within_its_bounds_and_its_plateau_is_exact()
    {
        var goal = new RampGoal { ShapesLattice = false, MaxIterations = 0 };
        var experiment = Clouds.Small(goal);
        double riseUs = 1.5 * RampSetup.ChooseResolution(experiment).MaxStep * experiment.TimeUnitUs;

        var ramp = new RampSearch(Clouds.Small(goal, riseUs: riseUs), new RampOptions()).Guess;

        Assert.All(ramp.TimeUs.ToArray().Zip(ramp.Lattice.ToArray()), row => Assert.InRange(row.Second, row.First >= riseUs ? 1 : 0, 1));
    }

    [Fact]
    public void A_trap_bound_below_the_resting_trap_holds_and_is_named()
    {
        var result = RampOptimizer.Optimize(Clouds.Small(new RampGoal { TrapMax = 1.4, MaxIterations = 10 }), Token);

        Assert.Equal(1.4, result.Waveform.Trap.ToArray().Max());
        Assert.Contains(result.Warnings, warning => warning.StartsWith("limits.trap_max holds K(T)", StringComparison.Ordinal));
    }

    [Fact]
    public void Without_interaction_the_trap_ends_where_the_heavier_atoms_stay_at_rest()
    {
        // The size of an ideal gas goes as (mK)^(-1/4), and the lattice divides the mass by the band's curvature: 0.1565 at this depth.
        var paper = Clouds.Example("paper.toml");

        var guess = new RampSearch(paper.With(paper.Model with { Interaction = 0 }), new RampOptions()).Guess;

        Assert.Equal(0.1565, guess.Trap[^1], 2e-4);
    }

    [Fact]
    public void A_ramp_too_short_to_load_the_lowest_band_gets_a_warning()
    {
        var sudden = Experiment.Parse(
            File.ReadAllText(Repository.Example("rubidium.toml")).Replace("4000\nrise_us = 2000", "2", StringComparison.Ordinal));

        Assert.Contains("outside the lowest band", RampOptimizer.Optimize(sudden, Token).Warnings[^1]);
    }

    [Fact]
    public void The_estimate_for_the_real_cloud_follows_the_full_equation()
    {
        var sodium =
            Experiment.Parse(File.ReadAllText(Repository.Example("rubidium.toml")).Replace("Rb87", "Na23", StringComparison.Ordinal));
        var real = sodium.With(sodium.Model with { Radial = RadialMotion.FollowsTrap });

        double? estimate = RealCloud.EstimateSpread(sodium, sodium.PlainRamp(), Token);

        Assert.Equal(new Simulation(real).RunOnce(sodium.PlainRamp(), 1, Token).Figures.PhaseSpread, estimate!.Value, 0.02);
    }

    [Theory]
    [InlineData("duration_us = 4000", "duration_us = 4e9", "point updates")]
    [InlineData("atoms = 100_000", "atoms = 1e25", "lattice sites")]
    public void A_problem_that_is_too_large_is_refused_with_its_size(string old, string replacement, string size)
    {
        var huge = Experiment.Parse(
            File.ReadAllText(Repository.Example("rubidium.toml")).Replace(old, replacement, StringComparison.Ordinal));

        Assert.Contains(size, Assert.Throws<InputException>(() => RampOptimizer.Optimize(huge, Token)).Message);
    }
}
