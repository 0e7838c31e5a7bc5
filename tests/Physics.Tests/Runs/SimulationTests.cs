using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Physics.Tests.Runs;

/// <summary>The expected figures come from an independent solver in C and NumPy, by Richardson extrapolation of Strang steps.</summary>
public sealed class SimulationTests
{
    private static readonly Experiment Paper = Experiment.Load(Repository.Example("paper.toml"));
    private static readonly Waveform Law = WaveformFile.Read(Repository.Example("law.csv"));

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void The_papers_cloud_has_its_reference_figures()
    {
        var simulation = new Simulation(Paper);

        var plain = simulation.Run(Paper.PlainRamp(), null, Token);
        var law = simulation.Run(Law, null, Token);

        Assert.Equal(779.4598, plain.ChemicalPotential, 1e-4);
        Assert.Equal(0.870846, plain.Figures.PhaseSpread, 2e-6);
        Assert.Equal(0.37646, plain.Figures.CosVariance, 2e-5);
        Assert.Equal(2.18e-5, plain.Figures.ExcitedFraction, 1e-7);
        Assert.Equal(2.741e-3, law.Figures.PhaseSpread, 1e-6);
        Assert.Equal(2.27e-5, law.Figures.ExcitedFraction, 1e-7);
        Assert.True(plain.Convergence!.IsConverged && law.Convergence!.IsConverged);
    }

    [Fact]
    public void A_cloud_in_laboratory_units_has_its_reference_figures()
    {
        var rubidium = Experiment.Load(Repository.Example("rubidium.toml"));

        var figures = new Simulation(rubidium).Run(rubidium.PlainRamp(), null, Token).Figures;

        Assert.Equal(0.89540, figures.PhaseSpread, 1e-5);
        Assert.Equal(1.03e-3, figures.ExcitedFraction, 1e-5);
    }

    [Theory]
    [InlineData(false, false, 0.96224, 0.65518)]
    [InlineData(false, true, 3.352e-3, 4.42e-4)]
    [InlineData(true, true, 0.94456, 0.53562)]
    public void The_cigar_has_its_reference_figures(bool isFixed, bool underLaw, double spread, double siteSpread)
    {
        var cigar = Experiment.Load(Repository.Example("cigar.toml"));
        cigar = isFixed ? cigar.With(cigar.Model with { Radial = RadialMotion.Fixed }) : cigar;

        var result = new Simulation(cigar).RunOnce(underLaw ? Law : cigar.PlainRamp(), 1, Token);

        Assert.Equal(783.9707, result.ChemicalPotential, 1e-3);
        Assert.Equal(1, result.Figures.PhaseSpread / spread, 0.01);
        Assert.Equal(1, result.Figures.SiteSpread!.Value / siteSpread, 0.01);
    }

    [Theory]
    [InlineData(2048, 8000, 3.66e-3)]
    [InlineData(2000, 16000, 2.95e-3)]
    public void A_chosen_grid_has_the_error_of_Strang_steps(int points, int steps, double spread) =>
        Assert.Equal(spread, new Simulation(Paper).RunOnGrid(Law, points, steps, Token).Figures.PhaseSpread, 1e-5);

    [Fact]
    public void A_cloud_that_is_let_go_gets_a_larger_box()
    {
        var rubidium = Experiment.Load(Repository.Example("rubidium.toml"));
        var released = new Waveform([0, 1, 6000], [1, 0, 0], [0, 0, 0]);

        var result = new Simulation(rubidium).Run(released, null, Token);

        // A Thomas-Fermi cloud on a line keeps its shape, and its radius follows b″ = ω²/b².
        double scale = 1;
        double speed = 0;
        double dt = Math.Tau * 40 * 6e-3 / 1e4;
        for (int step = 0; step < 1e4; step++)
        {
            scale += dt * (speed += dt / (scale * scale));
        }

        Assert.Equal(1 / scale, result.After.DensityPerUm.ToArray().Max() / result.Before.DensityPerUm.ToArray().Max(), 0.005);
        Assert.Null(result.Warning);
    }

    [Fact]
    public void The_time_of_flight_peaks_hold_the_weights_of_the_Bloch_state()
    {
        var (momenta, density) = new Simulation(Paper).RunOnce(Law, 1, Token).Momentum();
        double Peak(int order) =>
            momenta.Zip(density).Where(at => Math.Abs(at.First - (2 * order)) < 1).Sum(at => at.Second) * (momenta[1] - momenta[0]);

        Assert.Equal(1, density.Sum() * (momenta[1] - momenta[0]), 1e-9);
        Assert.Equal(new BlochBands(Paper.DepthEr).PeakWeight(0), Peak(0), 0.01);
        Assert.Equal(new BlochBands(Paper.DepthEr).PeakWeight(1), Peak(-1), 0.005);
    }

    [Fact]
    public void A_waveform_for_another_trap_is_refused()
    {
        var other = new Waveform([0, 10], [1, 1], [0, 1]) { TrapHz = 40 };

        Assert.Contains("trap_hz", Assert.Throws<InputException>(() => new Simulation(Paper).Run(other, null, Token)).Message);
    }

    [Fact]
    public void Cancelling_stops_a_run() =>
        Assert.ThrowsAny<OperationCanceledException>(() => new Simulation(Paper).Run(Law, null, new CancellationToken(canceled: true)));
}
