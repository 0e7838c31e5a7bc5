using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Tuning;
using Bridge.Waveforms;

namespace Bridge.Lab.Tests.Tuning;

public sealed class BenchFiguresTests
{
    private static readonly ApparatusSettings Example = ApparatusFile.Load(Repository.Example("apparatus.toml"));

    [Fact]
    public void Before_any_shot_the_belief_is_the_file()
    {
        var belief = BenchFigures.AsInFile(Example);

        double[] figures =
            [belief.ValueOf("lag_us"), belief.ValueOf("eddy_fraction"), belief.ValueOf("eddy_us"), belief.DepthGain, belief.AtomGain];

        Assert.Equal([80, 0.15, 400, 1, 1], figures, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(-1e6)]
    [InlineData(1e6)]
    public void The_wildest_belief_is_still_an_apparatus_with_the_users_limits(double deviations)
    {
        var fitted = new BenchFigures(Example, [deviations, deviations, deviations, 0, 0, 0]).ToApparatus();

        Assert.InRange(fitted.Coil.EddyFraction, 1e-3, 0.9);
        Assert.InRange(fitted.Coil.LagUs, 80 / 7.4, 80 * 7.4);
        Assert.Equal(60, fitted.Coil.MaxAmps);
    }

    [Fact]
    public void A_slower_coil_falls_behind_a_steady_rise_by_its_extra_lag_and_a_deeper_lattice_scales()
    {
        const double SlopePerUs = 1e-4;
        var rise = new Waveform([0, 6000], [1, 1 + (6000 * SlopePerUs)], [0, 0.5]) { TrapHz = 59.228, DepthEr = 10 };
        var belief = BenchFigures.AsInFile(Example).Moved("lag_us", 1).Moved(BenchFigures.Depth, 1);

        var played = belief.Play(ShotPlanner.Plan(Example, rise, Trials.Release));

        Assert.Equal(SlopePerUs * (belief.Trap.LagUs - 80), rise.TrapAt(5000) - played.TrapAt(5000), 1e-4);
        Assert.Equal(Math.Exp(0.1), played.LatticeAt(5000) / rise.LatticeAt(5000), 2e-3);
    }
}
