using Bridge.Numerics.Vectors;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Tests.Geometries;

/// <summary>The equation in a cylinder, against closed forms.</summary>
public sealed class CylinderTests
{
    [Fact]
    public void Without_interaction_the_cloud_is_the_oscillator_ground_state()
    {
        // −¼∂² + Kx² has the frequency √K.
        var model = new ScaledModel(9, 0, 1, 3) { Radial = RadialMotion.Fixed, RadialTrap = 49 };

        Assert.Equal((3.0 / 2) + 7, GroundState.Of(model, Resolution.Choose(model, 1, "").BuildGeometry(model), cancellation: TestContext.Current.CancellationToken).ChemicalPotential, 1e-7);
    }

    [Fact]
    public void A_large_cloud_has_the_Thomas_Fermi_chemical_potential()
    {
        double Excess(double trap)
        {
            // This interaction gives a radius of 1, so the Thomas-Fermi value is K.
            var model = new ScaledModel(trap, 0, 1, 3)
            {
                Radial = RadialMotion.Fixed,
                RadialTrap = 4 * trap,
                Interaction3D = 8 * Math.PI / 15 * trap / 4,
            };
            return (GroundState.Of(model, Resolution.Choose(model, 1, "").BuildGeometry(model)).ChemicalPotential / trap) - 1;
        }

        Assert.InRange(Excess(1e3), 2e-3, 1e-2);
        Assert.InRange(Excess(1e5), 0, 1e-4);
    }

    [Fact]
    public void A_long_cloud_breathes_at_twice_the_radial_frequency()
    {
        const double RadialFrequency = 200;
        const double Step = 2e-5;
        var model = new ScaledModel(100, 0, 1, 3)
        {
            Radial = RadialMotion.Fixed,
            RadialTrap = RadialFrequency * RadialFrequency,
            Interaction3D = 40,
        };
        var grid = Resolution.Choose(model, 1, "").BuildGeometry(model);
        var state = GroundState.Of(
            model with { RadialTrap = 1.05 * model.RadialTrap }, grid, cancellation: TestContext.Current.CancellationToken).Amplitudes;
        var propagator = new CloudPropagator(model, grid, new FullStepper(model, grid.Axis, Step), 1);
        propagator.Segments[0] = new Segment(1, 1, 0, 0);
        double[] widths = new double[600];

        for (int step = 0; step < widths.Length; step++)
        {
            widths[step] = state.Select((value, i) => Amplitudes.Norm(value) * Math.Pow(grid.Rows[i / grid.Axis.Count].Y, 2)).Sum();
            propagator.Move(state);
        }

        double halfPeriod = Step * Array.IndexOf(widths, widths.Max());
        Assert.Equal(2, Math.PI / halfPeriod / RadialFrequency, 0.01);
    }

    [Fact]
    public void A_tight_guide_gives_the_quasi_1D_figures()
    {
        const string Guide = """
            [condensate]
            species = "Rb87"
            atoms = 60
            trap_hz = 10
            radial_hz = 600
            [lattice]
            wavelength_nm = 1064
            depth_er = 5
            [ramp]
            duration_us = 3000
            """;
        Experiment line = Experiment.Parse(Guide);
        Experiment cylinder = Experiment.Parse(Guide + "\n[model]\nradial = \"fixed\"");

        SimulationResult Play(Experiment cloud) =>
            new Simulation(cloud).RunOnce(line.PlainRamp(), 1, TestContext.Current.CancellationToken);

        var expected = Play(line);
        var actual = Play(cylinder);

        Assert.Equal(Coupling.Quasi1D, line.Coupling);
        Assert.Equal(1, (actual.ChemicalPotential - Math.Sqrt(cylinder.Model.RadialTrap)) / expected.ChemicalPotential, 0.02);
        Assert.Equal(1, actual.Figures.SiteSpread!.Value / expected.Figures.PhaseSpread, 0.15);
    }
}
