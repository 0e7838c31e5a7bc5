using System.Collections.Concurrent;
using Bridge.Numerics.Threading;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>Runs the full equation with a finer grid, a larger box and half the step, and refines until none of them matters.</summary>
internal sealed class Refinement(Trial trial, SimulationOptions options)
{
    private const int MaxRounds = 5;

    private readonly ConcurrentDictionary<Resolution, CloudRun> _runs = new();

    /// <inheritdoc cref="Convergence.IsCostly"/>
    public bool IsCostly { get; init; }

    public SimulationResult Run(Resolution resolution)
    {
        resolution.RequireWorkWithin(Simulation.MaxWork, trial.Duration, trial.Experiment.Name);
        double affordable = Math.Clamp(30 * resolution.Work(trial.Duration), 1e9, Simulation.MaxWork);
        for (int round = 1; ; round++)
        {
            // The longest run goes first, so that two cores finish together.
            Resolution halfStep = resolution.WithHalfStep();
            Resolution finer = resolution.WithFinerGrid();
            Resolution larger = resolution.WithLargerBox();
            Resolution[] wanted = [halfStep, finer, larger, resolution];
            PlayAll(Array.FindAll(wanted, each => !_runs.ContainsKey(each)));
            Figures Change(Resolution refined) => _runs[refined].Figures.DistanceTo(_runs[resolution].Figures);
            var best = _runs[halfStep];
            var convergence = new Convergence(resolution, best.Steps, best.Figures, Change(finer), Change(larger), Change(halfStep))
            {
                IsCostly = IsCostly,
            };
            resolution = Refine(convergence);
            bool mustStop = round == MaxRounds || resolution.Work(trial.Duration) > affordable || options.Hurry.IsCancellationRequested;
            if (convergence.IsConverged || mustStop)
            {
                return new SimulationResult(best, convergence);
            }
        }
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

    private void PlayAll(Resolution[] resolutions)
    {
        var gate = new Lock();
        double total = resolutions.Sum(resolution => resolution.Work(1));
        double done = 0;
        Cores.ForEach(resolutions.Length, index =>
        {
            var resolution = resolutions[index];
            var watch = new RunWatch(share =>
            {
                trial.Cancellation.ThrowIfCancellationRequested();
                lock (gate)
                {
                    done += share * resolution.Work(1);
                    options.Progress?.Report(Math.Min(done / total, 1));
                }
            });
            _runs[resolution] = trial.PlayFull(resolution, watch with { SampleOn = options.SampleOn });
        });
    }
}
