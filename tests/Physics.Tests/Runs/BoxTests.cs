using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;
using MathNet.Numerics.LinearAlgebra;

namespace Bridge.Physics.Tests.Runs;

/// <summary>A cloud with three frequencies, gravity and a beam, against closed forms.</summary>
public sealed class BoxTests
{
    private const double GravityUmPerMs2 = 9.80665;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Without_interaction_the_cloud_is_the_ground_state_of_three_oscillators()
    {
        var model = new ScaledModel(9, 0, 1, 3) { Radial = RadialMotion.Fixed, RadialTrap = 35, Anisotropy = 7.0 / 5 };

        Assert.Equal((3.0 + 5 + 7) / 2, GroundState.Of(model, Resolution.Choose(model, 1, "").BuildGeometry(model), cancellation: Token).ChemicalPotential, 1e-6);
    }

    [Theory]
    [InlineData("\"follows-trap\"", 1)]
    [InlineData("[0.2, 0.5]", 0.5)]
    public void A_step_of_the_trap_starts_the_dipole_mode_about_the_new_sag(string radial, double share)
    {
        const double Trap = 1.2;
        var experiment = LabClouds.Small(radial: radial, ramp: "duration_us = 5000");
        double stiffening = 1 + (share * (Trap - 1));
        double perMs = Math.Tau * 0.160;
        double liftUm = GravityUmPerMs2 / (perMs * perMs) * (1 - (1 / stiffening));

        var result = new Simulation(experiment).RunOnce(new Waveform([0, 5000], [Trap, Trap], [0, 0]), 1, Token);

        Assert.All(result.Film.Frames, frame =>
            Assert.Equal(liftUm * (1 - Math.Cos(perMs * Math.Sqrt(stiffening) * frame.TimeUs / 1000)), frame.HeightUm, 2e-3));
        Assert.Equal(liftUm, result.Figures.SloshUm!.Value, 2e-3);
    }

    [Theory]
    [InlineData("red", 1)]
    [InlineData("blue", 0)]
    public void The_beam_shifts_the_dipole_mode_by_its_colour(string colour, double red)
    {
        // A small lift, and then a hold in the full lattice. Near its axis the beam adds Ω² = −4 V (dE/dV − red)/(m w²).
        var experiment = LabClouds.Small(beam: $"waist_um = 60\ndetuning = \"{colour}\"", ramp: "duration_us = 1000\nhold_ms = 6");
        double hbarPerMassUm2PerMs = 63.5078 / 86.9092;
        double recoilPerMs = hbarPerMassUm2PerMs * Math.Pow(Math.Tau / 1.064, 2) / 2;
        double slope = (new BlochBands(6.01).LowestEr - new BlochBands(5.99).LowestEr) / 0.02;
        double squared = (1.02 * Math.Pow(Math.Tau * 0.160, 2)) - (4 * 6 * recoilPerMs * (slope - red) * hbarPerMassUm2PerMs / (60 * 60));

        var held = new Simulation(experiment).RunOnce(new Waveform([0, 1000], [1.02, 1.02], [0, 1]), 1, Token).Held;

        // For a sinusoid about any mean, (d₀ + d₂)/d₁ = 2 cos ωh, where d are its successive differences.
        double Difference(int at) => held[4 * (at + 1)].HeightUm - held[4 * at].HeightUm;
        int middle = Enumerable.Range(1, 3).MaxBy(at => Math.Abs(Difference(at)));
        double perMs = Math.Acos((Difference(middle - 1) + Difference(middle + 1)) / (2 * Difference(middle))) / 1.2;
        Assert.Equal(1, perMs / Math.Sqrt(squared), 1e-3);
        Assert.True(Math.Abs((squared / 1.02 / Math.Pow(Math.Tau * 0.160, 2)) - 1) > 0.01, "The beam must matter.");
    }

    [Fact]
    public void A_Thomas_Fermi_cloud_rings_in_its_three_shape_modes()
    {
        // Stringari's hydrodynamics: the squared frequencies are the eigenvalues of ω_i ω_j (1 + 2δ_ij).
        const double Step = 1.2e-4;
        double[] omegas = [100, 150, 210];
        var modes = Matrix<double>.Build.Dense(3, 3, (i, j) => omegas[i] * omegas[j] * (i == j ? 3 : 1)).Evd(Symmetricity.Symmetric);
        var model = new ScaledModel(1e4, 0, 1, 3)
        {
            Radial = RadialMotion.Fixed,
            RadialTrap = omegas[1] * omegas[2],
            Anisotropy = omegas[2] / omegas[1],
            Interaction3D = 200,
        };
        var grid = Resolution.Choose(model, 1, "").BuildGeometry(model);
        double[] WidthsOf(Complex[] state) => [.. Enumerable.Range(0, 3).Select(direction => Math.Sqrt(state.Select((value, i) =>
        {
            var row = grid.Rows[i / grid.Axis.Count];
            return Amplitudes.Norm(value) * Math.Pow(direction == 0 ? grid.Axis.PositionAt(i % grid.Axis.Count) : direction == 1 ? row.Y : row.Z, 2);
        }).Sum()))];
        double[] atRest = WidthsOf(GroundState.Of(model, grid, cancellation: Token).Amplitudes);
        var state = GroundState.Of(model with { Trap = 1.01e4, RadialTrap = 1.004 * model.RadialTrap, Anisotropy = 1.008 * model.Anisotropy }, grid, cancellation: Token).Amplitudes;
        var propagator = new CloudPropagator(model, grid, new FullStepper(model, grid.Axis, Step), 1);
        propagator.Segments[0] = new Segment(1, 1, 0, 0);

        var path = new double[110][];
        for (int step = 0; step < path.Length; step++)
        {
            path[step] = WidthsOf(state);
            propagator.Move(state);
        }

        for (int mode = 0; mode < 3; mode++)
        {
            double[] amplitude = Array.ConvertAll(path, widths =>
                Enumerable.Range(0, 3).Sum(i => modes.EigenVectors[i, mode] * ((widths[i] / atRest[i]) - 1) / omegas[i]));
            int after = Array.FindIndex(amplitude, value => value * amplitude[0] < 0);
            double quarterPeriod = Step * (after - (amplitude[after] / (amplitude[after] - amplitude[after - 1])));
            Assert.Equal(1, Math.PI / 2 / quarterPeriod / Math.Sqrt(modes.EigenValues[mode].Real), 0.015);
        }
    }
}
