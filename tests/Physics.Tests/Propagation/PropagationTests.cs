using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;
using CsCheck;

namespace Bridge.Physics.Tests.Propagation;

public sealed class PropagationTests
{
    /// <summary>Small clouds, with and without radial motion, and the constant controls to move them under.</summary>
    private static readonly Gen<(ScaledModel Model, Segment Controls)> Cases =
        Gen.Select(
            Gen.Double[20, 200], Gen.Double[0, 200], Gen.Double[1, 12], Gen.Enum<RadialMotion>(), Gen.Double[0.5, 2], Gen.Double[0.3, 1.0])
            .Select((trap, interaction, depthEr, radial, k, s) => (
                new ScaledModel(trap, interaction, depthEr * 100, 20)
                {
                    Radial = radial,
                    RadialTrap = 4 * trap,
                    Interaction3D = interaction / 2,
                    Anisotropy = radial == RadialMotion.Shared ? 1.3 : 1,
                    Shares = (0.3, 0.8),
                },
                new Segment(k, k, s, s)));

    [Fact]
    public void The_norm_is_kept_and_time_runs_backwards() => Cases.CheckSeeded(
        each =>
        {
            var (grid, propagator, start) = Prepare(each.Model, each.Controls, 1e-4, 50);
            Complex[] state = [.. start];

            propagator.Move(state);
            Assert.Equal(1, Amplitudes.Overlap(state, state).Real, 1e-11);
            Assert.True(Amplitudes.Overlap(state, start).Real < 1 - 1e-4);
            propagator.MoveBack(state, new Complex[grid.Count]);
            Noise.AssertClose(start, state, 1e-11);
        },
        iter: 12);

    [Fact]
    public void Energy_is_kept_at_fixed_controls() => Cases.CheckSeeded(
        each =>
        {
            var (grid, propagator, state) = Prepare(each.Model, each.Controls, 2e-5, 2);
            double before = Energy(each.Model, grid, each.Controls, state);

            for (int block = 0; block < 150; block++)
            {
                propagator.Move(state);
            }

            Assert.Equal(1, Energy(each.Model, grid, each.Controls, state) / before, 1e-6);
        },
        iter: 8);

    [Fact]
    public void The_splitting_is_of_fourth_order_under_changing_controls()
    {
        var model = new ScaledModel(100, 50, 400, 8);
        var grid = new Line(new EvenAxis(64, 14 * model.SiteSpacing));
        var ramp = new Waveform([0, 1], [1, 3], [0, 1]);
        Complex[] After(int steps)
        {
            var propagator = new CloudPropagator(model, grid, new FullStepper(model, grid.Axis, 0.05 / steps), steps);
            for (int step = 0, row = 0; step < steps; step++)
            {
                propagator.Segments[step] = Segment.Fit(ramp, (double)step / steps, (step + 1.0) / steps, ref row);
            }

            var state = GroundState.Of(model, grid).Amplitudes;
            propagator.Move(state);
            return state;
        }

        double Error(int steps) => After(steps).Zip(After(1024), (a, b) => (a - b).Magnitude).Max();

        Assert.Equal(4, Math.Log(Error(32) / Error(128), 4), 0.2);
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        var (grid, propagator, state) = Prepare(new ScaledModel(100, 50, 400, 20), new Segment(1, 2, 0, 1), 1e-4, 10);
        var costate = new Complex[grid.Count];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            propagator.Move(state);
            propagator.MoveBack(state, costate);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();

        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void A_spike_between_two_steps_keeps_its_area()
    {
        int row = 0;

        var fit = Segment.Fit(new Waveform([0, 2.49, 2.5, 2.51, 10], [0, 0, 100, 0, 0], [0, 0.249, 0.25, 0.251, 1]), 0, 10, ref row);

        Assert.Equal(0.1, fit.TrapAt(0.5), 1e-12);
        Assert.Equal(0.25, fit.TrapStart, 1e-12);
        Assert.Equal(0, fit.LatticeStart, 1e-12);
        Assert.Equal(1, fit.LatticeEnd, 1e-12);
    }

    private static (IGeometry Geometry, CloudPropagator Propagator, Complex[] Ground) Prepare(
        ScaledModel model, Segment controls, double stepLength, int steps)
    {
        var grid = Resolution.Choose(model, 1, "").BuildGeometry(model);
        var propagator = new CloudPropagator(model, grid, new FullStepper(model, grid.Axis, stepLength), steps);
        propagator.Segments.Fill(controls);
        return (grid, propagator, GroundState.Of(model, grid).Amplitudes);
    }

    private static double Energy(ScaledModel model, IGeometry grid, Segment controls, Complex[] state)
    {
        var axis = grid.Axis;
        var rows = Field.Rows(grid.Rows.Count, grid.Axis.Count);
        double energy = 0;
        for (int ring = 0; ring < rows.Length; ring++)
        {
            var values = state[(ring * axis.Count)..((ring + 1) * axis.Count)];
            var spectrum = values.ToField();
            axis.ToMomentum(spectrum);
            var (byY, byZ) = model.Radial switch
            {
                RadialMotion.Fixed => (1, 1),
                RadialMotion.Shared => ((0.7 + (0.3 * controls.TrapStart)) / 1.3, (0.2 + (0.8 * controls.TrapStart)) * 1.3),
                _ => (controls.TrapStart, controls.TrapStart),
            };
            double radial = model.RadialTrap * ((byY * Math.Pow(grid.Rows[ring].Y, 2)) + (byZ * Math.Pow(grid.Rows[ring].Z, 2)));
            for (int i = 0; i < axis.Count; i++)
            {
                double x = axis.PositionAt(i);
                double atoms = Amplitudes.Norm(values[i]);
                double potential = (controls.TrapStart * model.Trap * x * x)
                    + (controls.LatticeStart * model.Depth * Math.Pow(Math.Cos(model.Wavenumber * x), 2));
                energy += (atoms * (potential + radial + (model.ActiveInteraction * atoms / (axis.Spacing * grid.Rows[ring].Area) / 2)))
                    + (Amplitudes.Norm(spectrum[i]) * Math.Pow(axis.MomentumAt(i), 2) / 4);
            }
        }

        foreach (var transverseEnergy in grid.OfTransverseEnergies(each => each))
        {
            Field.LoadRows(rows, state);
            transverseEnergy(rows, isAdjoint: false, ..);
            energy += Amplitudes.Overlap(state, [.. rows.SelectMany(row => row.ToArray())]).Real;
        }

        return energy;
    }
}
