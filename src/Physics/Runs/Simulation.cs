using System.Collections.Concurrent;
using Bridge.Numerics.Transforms;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics;

/// <summary>
/// Plays waveforms on an experiment's cloud with the full Gross-Pitaevskii equation, refining until the figures have converged.
/// Threads may share it, and it keeps its ground states from one run to the next.
/// </summary>
/// <param name="experiment">The cloud and its lattice.</param>
public sealed class Simulation(Experiment experiment)
{
    /// <summary>The point updates of one run. A simulation takes between one run and a few dozen.</summary>
    internal const double MaxWork = 1e11;

    /// <summary>Above this many point updates, four runs of a cylinder take over two seconds, and cheaper checks stand in for three.</summary>
    private const double LargeCylinderWork = 5e8;

    /// <summary>A box gains more from a grid that is fitted to the ramp, and has that from this size on.</summary>
    private const double LargeBoxWork = 5e7;

    private const int MaxKeptClouds = 16;

    private readonly ConcurrentDictionary<(Resolution Sizes, double StartTrap, double MaxDepthEr), Lazy<PreparedCloud>> _clouds = new();
    private readonly ConcurrentDictionary<(double StartTrap, double PeakLattice), LatticeTables> _tables = new();

    /// <summary>Plays a waveform up to its last row, and keeps that row through the experiment's hold.</summary>
    /// <param name="waveform">What the atoms see.</param>
    /// <param name="options">The start, and where to report progress.</param>
    /// <param name="cancellation">Stops the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">
    /// The waveform was made for another trap or depth, or lets gravity drop the cloud, or the problem is too large.
    /// </exception>
    public SimulationResult Run(Waveform waveform, SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulationOptions();
        var trial = TrialOf(waveform, options, cancellation);
        var resolution = UsualResolution(trial);
        if (!IsLarge(resolution, trial.Duration) && !options.PrefersOneRun)
        {
            return new Refinement(trial, options).Run(resolution);
        }

        return new CheckedRun(trial, options).Run() ?? new Refinement(trial, options) { IsCostly = true }.Run(CheckedRun.Finely(trial));
    }

    /// <summary>One run with no check of convergence, for pictures and estimates.</summary>
    internal SimulationResult RunOnce(Waveform waveform, double initialTrap = 1, CancellationToken cancellation = default) =>
        RunOnce(waveform, new SimulationOptions { InitialTrap = initialTrap }, cancellation);

    /// <inheritdoc cref="RunOnce(Waveform, double, CancellationToken)"/>
    internal SimulationResult RunOnce(Waveform waveform, SimulationOptions options, CancellationToken cancellation)
    {
        var trial = TrialOf(waveform, options, cancellation);
        var resolution = UsualResolution(trial);
        resolution = IsLarge(resolution, trial.Duration) || options.PrefersOneRun ? CheckedRun.Roughly(trial) : resolution;
        resolution.RequireWorkWithin(MaxWork, trial.Duration, experiment.Name);
        var watch = new RunWatch(_ => cancellation.ThrowIfCancellationRequested()) { SampleOn = options.SampleOn };
        return new SimulationResult(trial.PlayFull(resolution, watch), null);
    }

    /// <summary>One run of the lowest band alone, on a rough grid. Its spreads are good to about a tenth, or 1e-3.</summary>
    internal SimulationResult Estimate(Waveform waveform, SimulationOptions options, CancellationToken cancellation)
    {
        var trial = TrialOf(waveform, options, cancellation);
        var rough = FittedGrid.Choose(trial, FittedGrid.Rough);
        var watch = new RunWatch(_ => cancellation.ThrowIfCancellationRequested());
        return new SimulationResult(trial.PlayOnLowestBand(rough with { Across = rough.Across.Mirrored() }, watch), null);
    }

    /// <summary>One run of Strang steps on exactly this grid, with no claim to convergence.</summary>
    internal SimulationResult RunOnGrid(Waveform waveform, int points, int steps, CancellationToken cancellation = default)
    {
        if (experiment.Model.HasRadialMotion)
        {
            throw new InputException($"{experiment.Name}: a chosen grid is for the one-dimensional equation."
                + " Set model.radial to \"frozen\", or let the program choose.");
        }

        var trial = TrialOf(waveform, new SimulationOptions(), cancellation);
        var usual = Resolution.Choose(trial.Model, trial.Course.PeakLattice(), experiment.Name);
        var resolution = usual with { Points = points, MaxStep = 1.0 / steps * FullStepper.Stages };
        int least = 2 * resolution.Sites;
        if (points < least || points > Resolution.MaxPoints || points % 4 != 0 || !Fft.Supports(points))
        {
            throw new InputException(
                $"{points} points cannot be used. This cloud needs {least} to {Resolution.MaxPoints},"
                + " a multiple of 4 with no prime factor above 5."
                + $" Try {Fft.NextLength(Math.Clamp(points, least, Resolution.MaxPoints), 4)}.");
        }

        resolution.RequireWorkWithin(MaxWork, trial.Course.DurationUs / trial.Course.RampUs, experiment.Name);
        return new SimulationResult(CloudRun.PlayStrang(experiment, trial.Prepare(resolution), steps, trial.Course, cancellation), null);
    }

    internal PreparedCloud Prepare(Resolution resolution, CancellationToken cancellation = default) =>
        Prepare(experiment.Model, resolution, TablesFor(experiment.Model, 1), cancellation);

    /// <exception cref="InputException">The waveform cannot be played on this cloud.</exception>
    internal Trial TrialOf(Waveform waveform, SimulationOptions options, CancellationToken cancellation)
    {
        WaveformScale.Resolve(waveform, "The waveform", experiment.Scale);
        if (!(options.InitialTrap > 0 && double.IsFinite(options.InitialTrap)))
        {
            throw new InputException(
                Invariant($"The trap before the ramp is {options.InitialTrap:G4} K0, which holds no cloud. Start the waveform at a positive K."));
        }

        var model = experiment.Model with { StartTrap = options.InitialTrap };
        var course = Course.Of(waveform, options.RampUs ?? waveform.DurationUs, options.HoldUs ?? (1000 * experiment.HoldMs));
        course.RequireConfinement(model, experiment.Name);
        var tables = TablesFor(model, course.PeakLattice());
        return new Trial(experiment.With(model), course, tables, resolution => Prepare(model, resolution, tables, cancellation))
        {
            Cancellation = cancellation,
        };
    }

    /// <summary>Whether cheaper checks stand in for refining the full equation.</summary>
    internal static bool IsLarge(Resolution resolution, double duration) => resolution.Across switch
    {
        LineSection => false,
        CylinderSection => resolution.Work(duration) > LargeCylinderWork,
        _ => resolution.Work(duration) > LargeBoxWork,
    };

    /// <summary>The most work of a run on the grid of the cloud at rest. A box runs on a fitted grid, which is far smaller.</summary>
    internal static double MaxWorkOn(Resolution usual) => usual.Across is BoxSection ? 4 * MaxWork : MaxWork;

    /// <summary>That for the cloud at rest. A run that is far too long even for a fitted grid is refused here, before any work.</summary>
    private static Resolution UsualResolution(Trial trial)
    {
        var resolution = Resolution.Choose(trial.Model.WithTrapFactor(trial.Model.StartTrap), trial.Course.PeakLattice(), trial.Experiment.Name);
        resolution.RequireWorkWithin(MaxWorkOn(resolution), trial.Duration, trial.Experiment.Name);
        return resolution;
    }

    private LatticeTables TablesFor(ScaledModel model, double peakLattice) => _tables.GetOrAdd(
        (model.StartTrap, Math.Max(peakLattice, 1)),
        key => new LatticeTables(model.WithTrapFactor(model.StartTrap), 1.05 * key.PeakLattice * model.DepthEr));

    private PreparedCloud Prepare(ScaledModel model, Resolution resolution, LatticeTables tables, CancellationToken cancellation)
    {
        if (_clouds.Count > MaxKeptClouds || _clouds.Keys.Sum(kept => (long)kept.Sizes.Points * kept.Sizes.Across.Rows) > Resolution.MaxGridSize / 4)
        {
            _clouds.Clear();
            _tables.Clear();
        }

        // The time step makes no difference to a prepared cloud.
        var key = (resolution with { MaxStep = 0, MaxBlock = 0 }, model.StartTrap, model.HasBeam ? tables.Bands.MaxDepthEr : 0);
        try
        {
            return _clouds.GetOrAdd(key, _ => new Lazy<PreparedCloud>(() => PreparedCloud.Of(model, resolution, tables, cancellation))).Value;
        }
        catch (OperationCanceledException)
        {
            _clouds.TryRemove(key, out _);
            throw;
        }
    }
}
