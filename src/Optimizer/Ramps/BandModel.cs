using System.Numerics;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Experiments;
using Bridge.Physics.Grids;
using Bridge.Physics.Propagation;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// The lowest-band model of an experiment, with a point in each well. There its amplitudes are those of the Wannier states,
/// so it holds up to the edge of the band. Variants of the cloud share its grid and tables.
/// </summary>
internal sealed class BandModel
{
    private readonly Resolution _resolution;
    private readonly Dispersion _dispersion;

    public BandModel(ScaledModel model, Resolution resolution, BandTable bands)
    {
        int sites = Fft.NextLength(resolution.Sites, Resolution.PointUnit);
        (_resolution, Bands) = (resolution, bands);
        Grid = (resolution with { Sites = sites, Points = sites }).BuildGrid(model);
        _dispersion = new Dispersion(Grid.Axis, model.Wavenumber, bands.MaxDepthEr);
    }

    public CloudGrid Grid { get; }

    public BandTable Bands { get; }

    /// <summary>The envelope at the end of a waveform, which is sampled at the knots.</summary>
    public Complex[] Play(Experiment variant, Knots knots, Func<double, double> trap, Func<double, double> lattice, GroundState? ground = null)
    {
        double length = knots.IntervalUs / variant.TimeUnitUs;
        var system = CreateSystem(variant.Model, length, ground);
        double[] values = knots.Sample(trap, lattice);
        var state = system.CreateInitialState();
        for (int at = 0; at < knots.Intervals * ControlCount; at += ControlCount)
        {
            system.Advance(new ControlInterval(0, length, values.AsSpan(at, ControlCount), values.AsSpan(at + ControlCount, ControlCount)), state);
        }

        return state;
    }

    public CloudSystem CreateSystem(ScaledModel variant, double intervalLength, GroundState? ground = null)
    {
        int blocks = _resolution.Divide(intervalLength).Blocks;
        var stepper = new BandStepper(variant, Grid.Axis, intervalLength / blocks, Bands, _dispersion);
        return new CloudSystem(new CloudPropagator(variant, Grid, stepper, 1), (ground ?? GroundState.Of(variant, Grid)).Amplitudes, blocks, holdsLattice: false);
    }
}
