using Bridge.Lab.Clouds;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Hil.Outside;

public sealed class XmdsTests
{
    [Fact]
    public void The_figures_agree_with_XMDS2_under_a_constant_and_a_varying_trap()
    {
        using var xmds = new Xmds();
        var paper = Experiment.Load(Repository.Example("paper.toml"));
        var plain = paper.PlainRamp();

        foreach (double swing in new[] { 0, 0.9 })
        {
            var ramp = new Waveform(plain.TimeUs, [.. plain.Lattice.ToArray().Select(lattice => 1 + (swing * lattice))], plain.Lattice);
            var theirs = xmds.Run(FormattableString.Invariant($"--swing={swing}"));
            var ours = new Simulation(paper).Run(ramp, null, TestContext.Current.CancellationToken).Figures;

            Assert.All(FigureOutput.Named(ours), figure => Assert.Equal(theirs.GetProperty(figure.Key).GetDouble(), figure.Value, 1e-4));
            Assert.Equal(1, theirs.GetProperty("excited_fraction").GetDouble() / ours.ExcitedFraction, 0.02);
        }
    }

    [Fact]
    public void A_cloud_that_is_lifted_through_a_narrow_beam_agrees_with_XMDS2_in_three_dimensions()
    {
        using var xmds = new Xmds("falling", "ARK45", "1e-5");
        var experiment = Experiment.Parse(FallingCloud.Toml(1500));

        var theirs = xmds.Run("--duration=1.5");
        var ours = new Simulation(experiment).Run(FallingCloud.Ramp(experiment), null, TestContext.Current.CancellationToken);

        Assert.Equal(1, theirs.GetProperty("phase_spread").GetDouble() / ours.Figures.PhaseSpread, 0.01);
        Assert.Equal(1, theirs.GetProperty("site_spread").GetDouble() / ours.Figures.SiteSpread!.Value, 0.01);
        Assert.Equal(theirs.GetProperty("height_um").GetDouble(), ours.After.HeightUm, 0.005);
        Assert.InRange(ours.After.HeightUm, 0.3, 3);
    }
}
