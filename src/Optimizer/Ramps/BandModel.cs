using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// The lowest-band model of an experiment, with a point in each well. There its amplitudes are those of the Wannier states,
/// so it holds up to the edge of the band. Variants of the cloud share its grid and tables.
/// </summary>
internal sealed class BandModel
{
    private const int MinSteps = 100;

    private readonly Resolution _resolution;
    private readonly Dispersion _dispersion;

    public BandModel(ScaledModel model, Resolution resolution, BandTable bands)
    {
        int sites = Fft.NextLength(resolution.Sites, Resolution.PointUnit);
        _resolution = resolution;
        Bands = bands;
        Geometry = (resolution with { Sites = sites, Points = sites }).BuildGeometry(model);
        _dispersion = new Dispersion(Geometry.Axis, model.Wavenumber, bands.MaxDepthEr);
    }

    public IGeometry Geometry { get; }

    public BandTable Bands { get; }

    /// <summary>The envelope at the end of a waveform.</summary>
    public Complex[] Play(Experiment variant, Waveform waveform, Complex[] initial)
    {
        double duration = waveform.DurationUs / variant.TimeUnitUs;
        int steps = Math.Max(_resolution.Divide(duration).Blocks, MinSteps);
        int row = 0;
        var propagator = CreatePropagator(variant.Model, duration / steps);
        Complex[] state = [.. initial];
        for (int step = 0; step < steps; step++)
        {
            propagator.Segments[0] = Segment.Fit(
                waveform, waveform.DurationUs * step / steps, waveform.DurationUs * (step + 1) / steps, ref row);
            propagator.Advance(state);
        }

        return state;
    }

    public CloudSystem CreateSystem(ScaledModel variant, double intervalLength)
    {
        int blocks = _resolution.Divide(intervalLength).Blocks;
        var propagator = CreatePropagator(variant, intervalLength / blocks);
        return new CloudSystem(propagator, GroundState.Of(variant, Geometry).Amplitudes, blocks, holdsLattice: false);
    }

    private CloudPropagator CreatePropagator(ScaledModel variant, double stepLength) =>
        new(variant, Geometry, new BandStepper(variant, Geometry.Axis, stepLength, Bands, _dispersion), 1);
}
