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
            var (theirs, ours) = (xmds.Run(swing), new Simulation(paper).Run(ramp, null, TestContext.Current.CancellationToken).Figures);

            Assert.All(FigureOutput.Named(ours), figure => Assert.Equal(theirs.GetProperty(figure.Key).GetDouble(), figure.Value, 1e-4));
            Assert.Equal(1, theirs.GetProperty("excited_fraction").GetDouble() / ours.ExcitedFraction, 0.02);
        }
    }
}
