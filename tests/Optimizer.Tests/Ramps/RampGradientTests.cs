using System.Numerics;
using Bridge.Numerics.Filters;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Runs;

namespace Bridge.Optimizer.Tests.Ramps;

public sealed class RampGradientTests
{
    [Theory]
    [InlineData("FlatPhase", "Frozen", false)]
    [InlineData("FlatPhase", "Frozen", true)]
    [InlineData("CosVariance", "Frozen", false)]
    [InlineData("TargetState", "Frozen", false)]
    [InlineData("FlatPhase", "FollowsTrap", false)]
    [InlineData("FlatSites", "Fixed", false)]
    public void The_full_equation_has_the_gradient_of_finite_differences(string objective, string radial, bool holdsLattice)
    {
        var experiment = Clouds.Small(new RampGoal { Objective = Enum.Parse<ObjectiveKind>(objective) }, Enum.Parse<RadialMotion>(radial));
        var (problems, guess) = Prepare(experiment, holdsLattice);

        Gradients.AssertMatchFiniteDifferences(problems.OnFullEquation(guess, null, RampSetup.ChooseResolution(experiment)));
    }

    [Theory]
    [InlineData("FlatPhase", "Frozen")]
    [InlineData("FlatSites", "FollowsTrap")]
    public void So_has_the_lowest_band_with_an_ensemble_and_every_penalty(string objective, string radial)
    {
        var goal = new RampGoal { Objective = Enum.Parse<ObjectiveKind>(objective), Robustness = new Deviation(Depth: 0.05) };
        var (problems, guess) = Prepare(Clouds.Small(goal, Enum.Parse<RadialMotion>(radial)), false);
        HardwareLimit Limit(double max) =>
            new(RampControl.Trap, new LinearFilter(1, 100, new LowPassTerm(-0.3, 200)), new("min", -20), new("max", max));

        // The tightest limit that the guess keeps, so that the barrier is at work.
        var barrier = Enumerable.Range(1, 20)
            .Select(tenths => new HardwareBarrier([Limit(tenths / 4.0)], problems.Knots.IntervalUs) { Weight = 1e-3 })
            .First(each => each.Reached(guess, 0.8).Count == 0);

        Assert.Equal(["max"], barrier.Reached(guess, 0.1));
        Gradients.AssertMatchFiniteDifferences(problems.OnLowestBand(guess, barrier));
    }

    [Theory]
    [InlineData("FlatPhase", "Frozen")]
    [InlineData("FlatSites", "Fixed")]
    public void So_has_the_cost_along_a_hold(string objective, string radial)
    {
        var experiment =
            Clouds.Small(new RampGoal { Objective = Enum.Parse<ObjectiveKind>(objective) }, Enum.Parse<RadialMotion>(radial)).WithHold(0.6);
        var (problems, guess) = Prepare(experiment, false);

        Gradients.AssertMatchFiniteDifferences(problems.OnFullEquation(guess, null, RampSetup.ChooseResolution(experiment)));
        Gradients.AssertMatchFiniteDifferences(problems.OnLowestBand(guess, null));
    }

    [Theory]
    [InlineData("waist_um = 30", "")]
    [InlineData("waist_um = 30\ndetuning = \"blue\"", "[limits]\nslosh_um = 2")]
    [InlineData("", "[optimize]\nobjective = \"flat-sites\"")]
    public void So_has_every_model_of_a_cloud_that_falls(string beam, string rest)
    {
        var experiment = Clouds.Sagging(rest, durationUs: 1000, beam).WithHold(0.4);
        var (problems, guess) = Prepare(experiment, false);
        var usual = RampSetup.ChooseResolution(experiment);
        var box = (BoxSection)usual.Across;
        var coarse = usual with { Across = box with { Horizontal = box.Horizontal with { Rows = 5 }, Vertical = box.Vertical with { Rows = 5 } } };
        var band = BandModel.Fitted(experiment.Model, coarse, problems.Tables).Prepare(experiment.Model, TestContext.Current.CancellationToken);
        Complex[][] corrections = [.. Enumerable.Range(0, 21).Select(time =>
            Array.ConvertAll(Noise.Complexes(band.Geometry.Count, time), value => Complex.FromPolarCoordinates(1, 0.1 * value.Real)))];

        Gradients.AssertMatchFiniteDifferences(problems.OnShape(guess, null));
        Gradients.AssertMatchFiniteDifferences(problems.Problem([problems.BandMember(band, null, corrections)], guess, null, isFullEquation: false));
        Gradients.AssertMatchFiniteDifferences(problems.OnFullEquation(guess, null, coarse));
    }

    [Fact]
    public void The_estimate_of_excitation_agrees_with_the_full_equation()
    {
        // Few atoms and a quick rise, so that the rise alone excites.
        var experiment = Clouds.Small(new RampGoal(), riseUs: 150).WithAtomFactor(1e-3);
        var (problems, _) = Prepare(experiment, false);
        var knots = new Knots(experiment.DurationUs, 400);
        double[] values = knots.Sample(_ => 1, experiment.PlainLatticeAt).Values;

        double cost = new ExcitationEstimate(experiment.Model, problems.Bands, knots.IntervalUs / experiment.TimeUnitUs)
            .Evaluate(values, new double[values.Length]);

        // The cost is the excited fraction plus the ripple of the phase, which is between none of it and all of it.
        double excited = new Simulation(experiment)
            .RunOnce(experiment.PlainRamp(), 1, TestContext.Current.CancellationToken).Figures.ExcitedFraction;
        Assert.InRange(cost, 0.9 * excited, 2.1 * excited);
    }

    private static (RampProblems Problems, RampTable Guess) Prepare(Experiment experiment, bool holdsLattice)
    {
        var knots = new Knots(experiment.DurationUs, 25, holdsLattice);
        var problems = new RampProblems(experiment, new Simulation(experiment), knots, RampSetup.ChooseResolution(experiment));
        return (problems,
            knots.Sample(timeUs => 1 + Math.Sin(timeUs / 400), timeUs => 0.013 + (0.95 * Math.Pow(Math.Sin(timeUs / 700), 2))));
    }
}
