using Bridge.Apparatus;
using Bridge.Lab.Tuning;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab.Tests.Tuning;

public sealed class TrialsTests
{
    private const int Shots = 5;

    private static readonly ApparatusSettings Believed = ApparatusFile.Load(Repository.Example("apparatus.toml"));

    [Fact]
    public void The_start_is_followed_by_too_strong_a_trap_too_weak_a_one_a_step_and_the_best_ramp()
    {
        var (start, trials) = Fire("", Believed);

        double ExcessOf(Waveform probe) => probe.TrapAt(500) - trials[4].TrapAt(500);

        Assert.Same(start, trials[0]);
        Assert.InRange(ExcessOf(trials[1]), 0.05, 1);
        Assert.InRange(ExcessOf(trials[2]), -1, -0.05);
        Assert.InRange(trials[3].Lattice.ToArray().Max(), 0, 1e-6);
        Assert.InRange(trials[3].Trap[^1], 1.1, 2.01);
    }

    [Theory]
    [InlineData(80)]
    [InlineData(50)]
    [InlineData(120)]
    public void No_probe_leaves_the_bounds_on_the_trap_however_far_the_fit_is_from_the_file(double fittedLagUs)
    {
        var fitted = Believed with { Trap = Believed.Coil with { LagUs = fittedLagUs } };

        var (start, trials) = Fire("[limits]\ntrap_min = 0.9\ntrap_max = 1.2", fitted);

        Assert.All(trials, trial => Assert.All(trial.Trap.ToArray(), trap => Assert.InRange(trap, 0.9, 1.2)));

        // Falling back on the start would keep the bounds too, but these probes must press against them.
        Assert.NotSame(start, trials[^1]);
        Assert.Equal(1.2, trials[1].Trap.ToArray().Max(), 0.01);
        Assert.Equal(0.9, trials[2].Trap.ToArray().Min(), 0.03);
    }

    private static (Waveform Start, Waveform[] Trials) Fire(string limits, ApparatusSettings fitted)
    {
        var experiment = Experiment.Parse($"{SmallCloud.Toml}controls = [\"trap\"]\n{limits}");
        var start = experiment.PlainRamp();
        var trials = new Trials(experiment, start);
        var token = TestContext.Current.CancellationToken;
        return (start, [.. Enumerable.Range(1, Shots).Select(number => trials.Choose(number, Shots, fitted, Believed, token))]);
    }
}
