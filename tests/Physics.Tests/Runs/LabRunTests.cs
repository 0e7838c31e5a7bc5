using Bridge.Physics.Bands;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;
using Bridge.Physics.Scaling;
using Bridge.Waveforms;

namespace Bridge.Physics.Tests.Runs;

/// <summary>The hold, and the short cuts that a three-dimensional run takes.</summary>
public sealed class LabRunTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("\"frozen\"")]
    [InlineData("\"fixed\"")]
    public void The_held_spread_is_the_worst_of_longer_waveforms(string radial)
    {
        Experiment Cloud(string hold) => LabClouds.Small("140", radial, "false", "", $"duration_us = 1000\n{hold}");
        var unheld = new Simulation(Cloud(""));
        Figures After(int stretches) =>
            unheld.RunOnce(new Waveform([0, 1000, 1000.001 + (200 * stretches)], [1, 1.5, 1.5], [0, 1, 1]), 1, Token).Figures;

        var held = new Simulation(Cloud("hold_ms = 4")).RunOnce(new Waveform([0, 1000], [1, 1.5], [0, 1]), 1, Token).Figures;

        Figures[] each = [.. Enumerable.Range(0, 21).Select(After)];
        Assert.Equal(1, held.PhaseSpread / each[0].PhaseSpread, 5e-3);
        Assert.Equal(1, held.HeldPhaseSpread!.Value / each.Max(figures => figures.PhaseSpread), 5e-3);
        Assert.Equal(each.Max(figures => figures.SiteSpread) ?? 0, held.HeldSiteSpread ?? 0, 1e-4);
        Assert.True(held.HeldPhaseSpread > 1.5 * held.PhaseSpread);
        Assert.Null(each[0].HeldPhaseSpread);
    }

    [Fact]
    public void One_checked_run_has_the_figures_of_a_far_finer_one()
    {
        var experiment = LabClouds.Small();
        var ramp = Swelling(experiment);
        var simulation = new Simulation(experiment);

        var result = simulation.Run(ramp, null, Token);

        var finer = Resolution.Choose(experiment.Model, 1, "").WithLargerBox().WithFinerGrid().WithHalfStep();
        var exact = simulation.TrialOf(ramp, new SimulationOptions(), Token).PlayFull(finer, RunWatch.Silent(Token)).Figures;
        Assert.NotNull(result.Convergence!.BySite);
        Assert.Null(result.Warning);
        Assert.Equal(exact.PhaseSpread, result.Figures.PhaseSpread, Math.Max(0.02 * exact.PhaseSpread, 2e-5));
        Assert.Equal(1, result.Figures.HeldPhaseSpread!.Value / exact.HeldPhaseSpread!.Value, 0.02);
        Assert.Equal(exact.ExcitedFraction, result.Figures.ExcitedFraction, 2e-5);
        Assert.Equal(exact.SloshUm!.Value, result.Figures.SloshUm!.Value, 0.01);
    }

    [Fact]
    public void A_ramp_that_excites_the_bands_is_left_to_the_full_equation()
    {
        var experiment = LabClouds.Small(ramp: "duration_us = 500\nrise_us = 30");
        var trial = new Simulation(experiment).TrialOf(experiment.PlainRamp(), new SimulationOptions(), Token);

        Assert.Null(new CheckedRun(trial, new SimulationOptions()).Run());
    }

    [Fact]
    public void The_scaling_equations_give_the_spread_of_a_slow_plain_ramp()
    {
        var experiment = LabClouds.Small("140", gravity: "false", beam: "", ramp: "duration_us = 8000\nrise_us = 8000\nhold_ms = 5", atoms: "20000");
        var estimate = new PlainDuration(experiment, new BandTable(experiment.DepthEr));

        double spread = new Simulation(experiment).RunOnce(experiment.PlainRamp(), 1, Token).Figures.HeldPhaseSpread!.Value;

        Assert.InRange(estimate.SpreadAfter(8000) / spread, 1 / 1.5, 1.5);
        Assert.InRange(estimate.SpreadAfter(estimate.UsFor(spread / 100, Token)!.Value), 0, spread / 100);
    }

    [Fact]
    public void A_waveform_that_drops_the_cloud_is_refused_by_name()
    {
        var error = Assert.Throws<InputException>(() =>
            new Simulation(LabClouds.Small()).Run(new Waveform([0, 1000, 3000], [1, 0, 1], [0, 0, 1]), null, Token));

        Assert.Contains("At 1000 µs K/K0 is 0", error.Message, StringComparison.Ordinal);
        Assert.Contains("no vertical confinement", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[120]", "\"fixed\"", "", "", "radial_hz")]
    [InlineData("[120, -3]", "\"fixed\"", "", "", "radial_hz")]
    [InlineData("120", "[1, 2]", "", "", "model.radial")]
    [InlineData("120", "\"fixed\"", "waist_um = 0", "", "waist_um")]
    [InlineData("120", "\"fixed\"", "detuning = \"green\"", "", "detuning")]
    [InlineData("120", "\"fixed\"", "angle_deg = 200", "", "angle_deg")]
    [InlineData("120", "\"fixed\"", "", "[limits]\nslosh_um = -1", "slosh_um")]
    [InlineData("120", "\"follows-trap\"", "", "[limits]\ntrap_min = -0.5", "no vertical confinement")]
    public void A_bad_value_is_refused_by_its_key(string radialHz, string radial, string beam, string rest, string named) => Assert.Contains(
        named, Assert.Throws<InputException>(() => LabClouds.Small(radialHz, radial, beam: beam, rest: rest)).Message, StringComparison.Ordinal);

    [Fact]
    public void Beams_at_an_angle_widen_the_lattice()
    {
        static double SpacingUm(Experiment experiment) => experiment.Model.SiteSpacing * experiment.LengthUnitUm;

        Assert.Equal(0.532, SpacingUm(LabClouds.Small()), 1e-9);
        Assert.Equal(1.064, SpacingUm(LabClouds.Small(beam: "angle_deg = 60")), 1e-9);
    }

    private static Waveform Swelling(Experiment experiment)
    {
        var plain = experiment.PlainRamp();
        return new Waveform(plain.TimeUs, [.. plain.Lattice.ToArray().Select(lattice => 1 + (0.5 * lattice))], plain.Lattice);
    }
}
