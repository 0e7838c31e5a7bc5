using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Physics.Runs;

/// <summary>One run of the full equation at one resolution.</summary>
internal sealed class CloudRun
{
    private const int Frames = 50;

    private readonly PreparedCloud _cloud;

    private CloudRun(PreparedCloud cloud, Complex[] state, CloudFilm film, int steps)
    {
        _cloud = cloud;
        State = state;
        Film = film;
        Steps = steps;
        Figures = Figures.Of(cloud.Geometry, cloud.Projector, state);
    }

    public ScaledModel Model => _cloud.Model;

    public IGeometry Geometry => _cloud.Geometry;

    public double ChemicalPotential => _cloud.Ground.ChemicalPotential;

    public Complex[] State { get; }

    public CloudFilm Film { get; }

    public int Steps { get; }

    public Figures Figures { get; }

    /// <summary>
    /// Plays a waveform. <paramref name="advanced"/> hears of each share of the run as it is done, and may throw to stop it.
    /// </summary>
    public static CloudRun Play(
        Experiment experiment, PreparedCloud cloud, Resolution resolution, Waveform waveform, Action<double> advanced)
    {
        double duration = waveform.DurationUs / experiment.TimeUnitUs;
        var (blocks, stepsPerBlock) = resolution.Divide(duration);
        int steps = blocks * stepsPerBlock;
        int row = 0;
        int blocksPerFrame = (blocks + Frames - 1) / Frames;
        var propagator = new CloudPropagator(
            cloud.Model, cloud.Geometry, new FullStepper(cloud.Model, cloud.Geometry.Axis, duration / steps), stepsPerBlock);
        var (state, film) = Start(experiment, cloud);
        double stepUs = waveform.DurationUs / steps;
        int step = 0;
        for (int block = 1; block <= blocks; block++)
        {
            foreach (ref var segment in propagator.Segments)
            {
                segment = Segment.Fit(waveform, step * stepUs, (step + 1) * stepUs, ref row);
                step++;
            }

            propagator.Advance(state);
            if ((blocks - block) % blocksPerFrame == 0)
            {
                film.Record(step * stepUs, state);
            }

            advanced(1.0 / blocks);
        }

        return new CloudRun(cloud, state, film, steps);
    }

    /// <summary>Plays a waveform by exactly so many Strang steps of the one-dimensional equation.</summary>
    public static CloudRun PlayStrang(
        Experiment experiment, PreparedCloud cloud, int steps, Waveform waveform, CancellationToken cancellation)
    {
        var (state, film) = Start(experiment, cloud);
        var field = Field.Zero(state.Length);
        field.Load(state);
        double stepUs = waveform.DurationUs / steps;
        new StrangRun(cloud.Model, cloud.Geometry.Axis, stepUs / experiment.TimeUnitUs).Advance(field, steps, step =>
        {
            cancellation.ThrowIfCancellationRequested();
            return (waveform.TrapAt((step + 0.5) * stepUs), waveform.LatticeAt((step + 0.5) * stepUs));
        });
        field.Store(state);
        film.Record(waveform.DurationUs, state);
        return new CloudRun(cloud, state, film, steps);
    }

    private static (Complex[] State, CloudFilm Film) Start(Experiment experiment, PreparedCloud cloud)
    {
        var film = new CloudFilm(cloud.Geometry, cloud.Model.SiteSpacing, experiment.LengthUnitUm);
        film.Record(0, cloud.Ground.Amplitudes);
        return ([.. cloud.Ground.Amplitudes], film);
    }
}
