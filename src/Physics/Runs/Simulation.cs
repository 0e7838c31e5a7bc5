using System.Collections.Concurrent;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Transforms;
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
    /// <summary>The point updates of one run. The whole simulation takes about six runs.</summary>
    internal const double MaxWork = 1e11;

    private const int MaxRounds = 5;
    private const int MaxKeptClouds = 16;

    private readonly ConcurrentDictionary<(Resolution, double), Lazy<PreparedCloud>> _clouds = new();

    /// <summary>Plays a waveform up to its last row.</summary>
    /// <param name="waveform">What the atoms see.</param>
    /// <param name="options">The start, and where to report progress.</param>
    /// <param name="cancellation">Stops the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The waveform was made for another trap or depth, or the problem is too large.</exception>
    public SimulationResult Run(Waveform waveform, SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulationOptions();
        double duration = waveform.DurationUs / experiment.TimeUnitUs;
        var resolution = Choose(waveform, options.InitialTrap);
        resolution.RequireWorkWithin(MaxWork, duration, experiment.Name);
        double affordable = Math.Clamp(30 * resolution.Work(duration), 1e9, MaxWork);
        var runs = new ConcurrentDictionary<Resolution, CloudRun>();
        for (int round = 1; ; round++)
        {
            // The longest run goes first, so that two cores finish together.
            Resolution halfStep = resolution.WithHalfStep();
            Resolution finer = resolution.WithFinerGrid();
            Resolution larger = resolution.WithLargerBox();
            Resolution[] wanted = [halfStep, finer, larger, resolution];
            PlayAll(Array.FindAll(wanted, each => !runs.ContainsKey(each)), waveform, options, runs, cancellation);
            Figures Change(Resolution refined) => runs[refined].Figures.DistanceTo(runs[resolution].Figures);
            var best = runs[halfStep];
            var convergence = new Convergence(resolution, best.Steps, best.Figures, Change(finer), Change(larger), Change(halfStep));
            resolution = Refine(convergence);
            bool mustStop = round == MaxRounds || resolution.Work(duration) > affordable || options.Hurry.IsCancellationRequested;
            if (convergence.IsConverged || mustStop)
            {
                return new SimulationResult(best, convergence);
            }
        }
    }

    /// <summary>
    /// One run at the first choice of resolution, for pictures and estimates. It takes a fifth of the work of <see cref="Run"/>.
    /// </summary>
    internal SimulationResult RunOnce(Waveform waveform, double initialTrap = 1, CancellationToken cancellation = default)
    {
        var resolution = Choose(waveform, initialTrap);
        resolution.RequireWorkWithin(MaxWork, waveform.DurationUs / experiment.TimeUnitUs, experiment.Name);
        var run = CloudRun.Play(
            experiment, Prepare(resolution, initialTrap), resolution, waveform, _ => cancellation.ThrowIfCancellationRequested());
        return new SimulationResult(run, null);
    }

    /// <summary>One run of Strang steps on exactly this grid, with no claim to convergence.</summary>
    internal SimulationResult RunOnGrid(Waveform waveform, int points, int steps, CancellationToken cancellation = default)
    {
        if (experiment.Model.HasRadialMotion)
        {
            throw new InputException($"{experiment.Name}: a chosen grid is for the one-dimensional equation."
                + " Set model.radial to \"frozen\", or let the program choose.");
        }

        var resolution = Choose(waveform, 1) with { Points = points, MaxStep = 1.0 / steps * FullStepper.Stages };
        int least = 2 * resolution.Sites;
        if (points < least || points > Resolution.MaxPoints || points % 4 != 0 || !Fft.Supports(points))
        {
            throw new InputException(
                $"{points} points cannot be used. This cloud needs {least} to {Resolution.MaxPoints},"
                    + " a multiple of 4 with no prime factor above 5."
                + $" Try {Fft.NextLength(Math.Clamp(points, least, Resolution.MaxPoints), 4)}.");
        }

        resolution.RequireWorkWithin(MaxWork, 1, experiment.Name);
        return new SimulationResult(CloudRun.PlayStrang(experiment, Prepare(resolution, 1), steps, waveform, cancellation), null);
    }

    internal PreparedCloud Prepare(Resolution resolution, double initialTrap)
    {
        if (_clouds.Count > MaxKeptClouds)
        {
            _clouds.Clear();
        }

        // The time step makes no difference to a prepared cloud.
        var sizes = resolution with { MaxStep = 0, MaxBlock = 0 };
        PreparedCloud Create() => new(experiment.Model, resolution.BuildGeometry(experiment.Model), initialTrap);
        return _clouds.GetOrAdd((sizes, initialTrap), _ => new Lazy<PreparedCloud>(Create)).Value;
    }

    private static Resolution Refine(Convergence convergence)
    {
        var next = convergence.Resolution;

        // A cloud that has reached the wall spoils every comparison, and a little more room will not help it.
        for (double excess = Math.Min(convergence.BoxExcess, 1e3); excess > 1; excess /= 20)
        {
            next = next.WithLargerBox();
        }

        next = convergence.GridExcess > 1 ? next.WithFinerGrid() : next;
        return convergence.TimeStepExcess > 1 ? next.WithHalfStep() : next;
    }

    private Resolution Choose(Waveform waveform, double initialTrap)
    {
        WaveformScale.Resolve(waveform, "The waveform", experiment.Scale);
        if (!(initialTrap > 0 && double.IsFinite(initialTrap)))
        {
            throw new InputException(
                Invariant($"The trap before the ramp is {initialTrap:G4} K0, which holds no cloud. Start the waveform at a positive K."));
        }

        double peakLattice = 0;
        foreach (double lattice in waveform.Lattice)
        {
            peakLattice = Math.Max(peakLattice, Math.Abs(lattice));
        }

        // Rounded, so that waveforms which differ by a DAC code share a grid and its ground state.
        return Resolution.Choose(experiment.Model.WithTrapFactor(initialTrap), Math.Round(peakLattice, 1), experiment.Name);
    }

    private void PlayAll(
        Resolution[] resolutions, Waveform waveform, SimulationOptions options, ConcurrentDictionary<Resolution, CloudRun> runs,
        CancellationToken cancellation)
    {
        var gate = new Lock();
        double total = resolutions.Sum(resolution => resolution.Work(1));
        double done = 0;
        Cores.ForEach(resolutions.Length, index =>
        {
            var resolution = resolutions[index];
            runs[resolution] = CloudRun.Play(experiment, Prepare(resolution, options.InitialTrap), resolution, waveform, share =>
            {
                cancellation.ThrowIfCancellationRequested();
                lock (gate)
                {
                    done += share * resolution.Work(1);
                    options.Progress?.Report(Math.Min(done / total, 1));
                }
            });
        });
    }
}
