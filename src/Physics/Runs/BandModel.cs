using System.Numerics;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Physics.Runs;

/// <summary>
/// The lowest-band model of an experiment, with a point in each well. There its amplitudes are those of the Wannier states,
/// so it holds up to the edge of the band. Variants of the cloud share its grid and tables.
/// </summary>
internal sealed class BandModel
{
    private const int MinSteps = 100;

    private readonly BandInteraction _interaction;
    private readonly Dispersion _dispersion;

    private BandModel(ScaledModel model, Resolution resolution, BandTable bands, BandInteraction interaction)
    {
        Resolution = resolution;
        Bands = bands;
        Geometry = resolution.BuildGeometry(model);
        _interaction = interaction;
        _dispersion = new Dispersion(Geometry.Axis, model.Wavenumber, bands.MaxDepthEr, interaction);
    }

    public Resolution Resolution { get; }

    public IGeometry Geometry { get; }

    public BandTable Bands { get; }

    /// <summary>With the interaction to second order, in a box that every processor's widest vectors can take.</summary>
    public static BandModel ToSecondOrder(ScaledModel model, Resolution resolution, BandTable bands) =>
        new(model, resolution.OnLowestBand(Resolution.PointUnit), bands, BandInteraction.ToSecondOrder(bands));

    /// <summary>With the interaction fitted to the cloud, in the smallest box that holds the given one.</summary>
    public static BandModel Fitted(ScaledModel model, Resolution resolution, LatticeTables tables) =>
        new(model, resolution.OnLowestBand(Resolution.BandPointUnit), tables.Bands, tables.Interaction);

    public PreparedCloud Prepare(ScaledModel variant, CancellationToken cancellation = default) =>
        Prepare(variant, GroundState.Of(variant.WithTrapFactor(variant.StartTrap), Geometry, cancellation: cancellation));

    /// <summary>The envelope at the end of a waveform.</summary>
    public Complex[] Play(Experiment variant, Waveform waveform, Complex[] initial)
    {
        double duration = waveform.DurationUs / variant.TimeUnitUs;
        int steps = Math.Max(Resolution.Divide(duration).Blocks, MinSteps);
        int row = 0;
        var cloud = Prepare(variant.Model, new GroundState(initial, double.NaN, double.NaN));
        var propagator = cloud.CreatePropagator(duration / steps, 1);
        var state = cloud.Start();
        propagator.Load(state);
        for (int step = 0; step < steps; step++)
        {
            propagator.Segments[0] = Segment.Fit(
                waveform, waveform.DurationUs * step / steps, waveform.DurationUs * (step + 1) / steps, ref row);
            propagator.Advance(opens: step == 0, closes: step == steps - 1);
        }

        propagator.Store(state);
        return new RestFrame(Geometry, state).State;
    }

    private PreparedCloud Prepare(ScaledModel variant, GroundState ground) =>
        new(variant, Geometry, ground, Bands) { LowestBand = (_interaction, _dispersion) };
}
