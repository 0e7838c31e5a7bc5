using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>One run of a cloud at one resolution, and what was measured on the way.</summary>
internal sealed class CloudRun
{
    private readonly Experiment _experiment;
    private readonly PreparedCloud _cloud;
    private readonly PhaseSampler? _sampler;
    private readonly List<Complex[]> _phases = [];
    private readonly List<CloudProfile> _held = [];
    private readonly Complex[] _state;
    private RestFrame? _atEnd;
    private Frame _frameAtEnd;
    private int _row;

    private CloudRun(Experiment experiment, PreparedCloud cloud, IGeometry? sampleOn = null)
    {
        _experiment = experiment;
        _cloud = cloud;
        _sampler = sampleOn is null ? null : new PhaseSampler(cloud.Geometry, sampleOn);
        _state = cloud.Start();
        Film = new CloudFilm(cloud.Geometry, cloud.Model.SiteSpacing, experiment.LengthUnitUm);
        Film.Record(0, _state);
    }

    public ScaledModel Model => _cloud.Model;

    public IGeometry Geometry => _cloud.Geometry;

    public string GeometryName { get; private init; } = new LineSection().Name;

    public double ChemicalPotential => _cloud.Ground.ChemicalPotential;

    public bool IsOnLowestBand => _cloud.LowestBand is not null;

    /// <summary>At the ramp's end, without its mean vertical momentum.</summary>
    public Complex[] State => _atEnd!.State;

    public CloudFilm Film { get; }

    /// <summary>The frames of the film from the ramp's end on.</summary>
    public IReadOnlyList<CloudProfile> Held => _held;

    /// <summary>The phase at each of those times, on the grid that was asked for.</summary>
    public IReadOnlyList<Complex[]> Phases => _phases;

    public int Steps { get; private set; }

    public Figures Figures { get; private set; } = Figures.Unknown;

    /// <param name="experiment">Gives the units.</param>
    /// <param name="cloud">The equation and its first state.</param>
    /// <param name="resolution">Gives the time steps.</param>
    /// <param name="course">What to play.</param>
    /// <param name="watch">What to record, and whom to tell.</param>
    public static CloudRun Play(Experiment experiment, PreparedCloud cloud, Resolution resolution, Course course, RunWatch watch)
    {
        var run = new CloudRun(experiment, cloud, watch.SampleOn) { GeometryName = resolution.Across.Name };
        var (blocks, stepsPerBlock) = resolution.Divide(course.RampUs / experiment.TimeUnitUs);
        int blocksPerFrame = (blocks + watch.Frames - 1) / watch.Frames;
        run.Advance(course, new Stretch(0, course.RampUs, blocks, stepsPerBlock, blocksPerFrame), watch);
        if (course.HoldUs > 0)
        {
            (blocks, stepsPerBlock) = resolution.Divide(course.HoldUs / Course.HoldStretches / experiment.TimeUnitUs);
            run.Advance(course, new Stretch(course.RampUs, course.HoldUs, blocks * Course.HoldStretches, stepsPerBlock, blocks), watch);
        }

        var turn = Complex.FromPolarCoordinates(1, -watch.CommonErrorRad);
        foreach (ref var value in run.State.AsSpan())
        {
            value *= turn;
        }

        run.Conclude(course.Waveform.TrapAt(course.RampUs), course.Waveform.LatticeAt(course.RampUs));
        return run;
    }

    /// <summary>Plays a course by exactly so many Strang steps of the one-dimensional equation, and its hold by steps no longer.</summary>
    public static CloudRun PlayStrang(Experiment experiment, PreparedCloud cloud, int steps, Course course, CancellationToken cancellation)
    {
        var run = new CloudRun(experiment, cloud);
        var field = Field.Zero(run._state.Length);
        field.Load(run._state);
        void Advance(double startUs, double lengthUs, int count)
        {
            double stepUs = lengthUs / count;
            new StrangRun(cloud.Model, cloud.Geometry.Axis, stepUs / experiment.TimeUnitUs).Advance(field, count, step =>
            {
                cancellation.ThrowIfCancellationRequested();
                double timeUs = startUs + ((step + 0.5) * stepUs);
                return (course.Waveform.TrapAt(timeUs), course.Waveform.LatticeAt(timeUs));
            });
            field.Store(run._state);
            run.Steps += count;
            run.Measure(startUs + lengthUs, run._state);
        }

        Advance(0, course.RampUs, steps);
        double stretchUs = course.HoldUs / Course.HoldStretches;
        for (int stretch = 0; stretchUs > 0 && stretch < Course.HoldStretches; stretch++)
        {
            Advance(course.RampUs + (stretch * stretchUs), stretchUs, (int)Math.Ceiling(steps * stretchUs / course.RampUs));
        }

        run.Conclude(1, 1);
        return run;
    }

    private void Advance(Course course, Stretch stretch, RunWatch watch)
    {
        double stepUs = stretch.LengthUs / (stretch.Blocks * stretch.StepsPerBlock);
        double stepLength = stretch.LengthUs / _experiment.TimeUnitUs / (stretch.Blocks * stretch.StepsPerBlock);
        var propagator = _cloud.CreatePropagator(stepLength, stretch.StepsPerBlock);
        propagator.Load(_state);
        bool isClosed = true;
        int step = 0;
        for (int block = 1; block <= stretch.Blocks; block++)
        {
            foreach (ref var segment in propagator.Segments)
            {
                segment = Segment.Fit(course.Waveform, stretch.StartUs + (step * stepUs), stretch.StartUs + ((step + 1) * stepUs), ref _row);
                step++;
            }

            bool isFrame = (stretch.Blocks - block) % stretch.BlocksPerFrame == 0;
            propagator.Advance(opens: isClosed, closes: isFrame);
            isClosed = isFrame;
            if (isFrame)
            {
                propagator.Store(_state);
                Record(stretch.StartUs + (step * stepUs), isHeld: stretch.StartUs > 0 || block == stretch.Blocks);
            }

            watch.Advanced(stretch.LengthUs / course.DurationUs / stretch.Blocks);
        }

        Steps += step;
    }

    private void Record(double timeUs, bool isHeld)
    {
        if (isHeld)
        {
            Measure(timeUs, _state);
        }
        else
        {
            Film.Record(timeUs, _state, _cloud.FrameOf(_state).Height);
        }
    }

    /// <summary>Takes the cloud at the ramp's end, or at one of the hold's times.</summary>
    private void Measure(double timeUs, Complex[] state)
    {
        var atRest = new RestFrame(Geometry, state);
        var frame = _cloud.FrameOf(state);
        if (_atEnd is null)
        {
            _atEnd = atRest;
            _frameAtEnd = frame;
        }

        _held.Add(Film.Record(timeUs, atRest.State, frame.Height));
        if (_sampler is not null)
        {
            _phases.Add(_sampler.Sample(atRest.State));
        }
    }

    private void Conclude(double trap, double lattice)
    {
        bool hasSites = Model.HasRadialMotion;
        bool hasHold = _held.Count > 1 || _experiment.HoldMs > 0;
        Figures = new Figures(
            _held[0].PhaseSpread,
            PhaseMeasures.RmsRad(Geometry, State),
            PhaseMeasures.CosVariance(Geometry, State),
            IsOnLowestBand ? 0 : _cloud.ProjectorAt(_frameAtEnd.Height).ExcitedFraction(State),
            hasSites ? _held[0].SiteSpread : null)
        {
            HeldPhaseSpread = hasHold ? _held.Max(frame => frame.PhaseSpread) : null,
            HeldSiteSpread = hasHold && hasSites ? _held.Max(frame => frame.SiteSpread) : null,
            SloshUm = Model.HasGravity ? Math.Round(Slosh(trap, lattice) * _experiment.LengthUnitUm, 9) : null,
        };
    }

    private double Slosh(double trap, double lattice)
    {
        var layers = new (double Height, double Share)[Geometry.Rows.Count];
        for (int row = 0; row < layers.Length; row++)
        {
            var values = State.AsSpan(row * Geometry.Axis.Count, Geometry.Axis.Count);
            double height = Geometry.VerticalMomentum is null ? 0 : Geometry.Rows[row].Z;
            layers[row] = (_frameAtEnd.Height + height, Amplitudes.Overlap(values, values).Real);
        }

        // The mass is 2.
        return _cloud.Fall?.Slosh(layers, _frameAtEnd.Speed + (_atEnd!.Momentum / 2), trap, lattice) ?? 0;
    }

    /// <summary>A part of a course, in equal blocks.</summary>
    private readonly record struct Stretch(double StartUs, double LengthUs, int Blocks, int StepsPerBlock, int BlocksPerFrame);
}
