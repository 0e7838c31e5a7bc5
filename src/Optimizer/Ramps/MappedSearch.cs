using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Physics.Runs;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// Searches by space mapping, for a cloud on which a gradient of the full equation would take many seconds.
/// Each round optimises a <see cref="BandSketch"/>. The full equation then plays the result once, and its phases correct the next
/// round's sketch. The first such run is rough. The later ones are checked, and only they decide which ramp is best.
/// A cloud that is small enough leaves after the first sketch, for a <see cref="DirectSearch"/> of the full equation.
/// </summary>
internal sealed class MappedSearch(RampSetup setup, RampOptions options) : IRampSearch
{
    private const int FirstCheckedRound = 2;
    private const int LastRound = 6;
    private const int FullPatience = 4;

    private const int RoundIterations = 100;

    /// <summary>Another run of the full equation must promise to lower the spread by this share of it, and by this much.</summary>
    private const double WorthwhileShare = 0.3;
    private const double WorthwhileGain = 2e-5;

    /// <summary>Beyond this spread the phases correct nothing, and proving the figures of so restless a cloud can take hours.</summary>
    private const double Scrambled = 0.3;

    private RampCheckpoint? _latest;
    private (RampTable Ramp, SimulationResult? Simulated)? _best;
    private double[] _history = [];

    private Experiment Experiment => setup.Experiment;

    public SearchEnd Run(CancellationToken cancellation)
    {
        try
        {
            if (options.ResumeFrom is { Resolution: not null } resumed && setup.Strategy == Strategy.Drafted && setup.HasSameKnots(resumed))
            {
                return new DirectSearch(setup, options).Run(cancellation);
            }

            var start = Start(cancellation);
            return setup.Strategy == Strategy.Drafted ? HandOver(start, cancellation) : End(Search(start, cancellation), cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            var (ramp, simulated) = _best ?? (_latest is null ? setup.Guess : new RampTable(_latest.Solver.Values), null);
            return new SearchEnd(ramp, simulated, _history, _latest, StopReason.Cancelled);
        }
    }

    public (RampTable Ramp, double Cost) Sketch(CancellationToken cancellation)
    {
        var draft = new Drafts(setup, cancellation).Best();
        var problem = new BandSketch(setup, new RampTable(draft.Values), cancellation).Problem(null);
        var sketch = new Solver(problem, SolverOptions(RoundIterations, null), draft).Run(cancellation);
        return (new RampTable(sketch.State.Values), sketch.Cost);
    }

    private RampCheckpoint Start(CancellationToken cancellation)
    {
        var resumed = options.ResumeFrom;
        if (resumed?.Round is { } round)
        {
            setup.RequireSameKnots(resumed);
            _best = round.Best.Length > 0 ? (new RampTable(round.Best), null) : null;
            _history = round.History;
            return _latest = resumed;
        }

        // A ramp that the user brought is judged too, so that the result is never worse.
        var given = resumed is null ? null : setup.Resampled(new RampTable(resumed.Solver.Values));
        given ??= Experiment.Goal.GuessFile is null ? null : setup.Guess;
        int earlier = resumed?.Iterations ?? 0;
        bool mayIterate = Experiment.Goal.IterationLimit > earlier;
        if (given is not null && mayIterate)
        {
            Judge(given, new BandSketch(setup, given, cancellation), cancellation);
        }

        // The drafts are the automatic guess, so they need no iteration of their own.
        var start = mayIterate || (given is null && Experiment.Goal.Guess == RampGoal.AutoGuess)
            ? new Drafts(setup, cancellation).Best(given)
            : new SolverState((given ?? setup.Guess).Values, []);
        return NextRound(0, Experiment.Goal.Polish ? start : new SolverState(start.Values, []), earlier);
    }

    private SearchEnd End(StopReason reason, CancellationToken cancellation)
    {
        var (ramp, simulated) = _best!.Value;
        return new SearchEnd(ramp, simulated ?? Simulate(ramp, null, cancellation), _history, _latest, reason);
    }

    /// <summary>Runs the first round, and leaves the rest to the full equation's gradient.</summary>
    private SearchEnd HandOver(RampCheckpoint stage, CancellationToken cancellation)
    {
        var sketch = Improve(stage, new BandSketch(setup, new RampTable(stage.Round!.Anchor), cancellation).Problem(null), cancellation).State;
        var fitted = CheckedRun.Finely(setup.TrialOf(setup.ToWaveform(new RampTable(sketch.Values))), BandSketch.RoomFor(Experiment));
        var next = new RampCheckpoint(sketch.Restarted(), stage.EarlierIterations + sketch.Iterations, fitted, FullPatience);
        var end = new DirectSearch(setup, options with { ResumeFrom = next }).Run(cancellation);
        if (end.Checkpoint is not { Solver.History.Length: > 0 })
        {
            end = end with { Checkpoint = _latest };
        }

        bool isGivenBetter = _history is [var given] && (end.History.Length == 0 || given < end.History[^1]);
        return isGivenBetter ? End(end.Reason, cancellation) with { Checkpoint = end.Checkpoint } : end;
    }

    private StopReason Search(RampCheckpoint stage, CancellationToken cancellation)
    {
        while (true)
        {
            int number = stage.Round!.Number;
            var anchor = new RampTable(stage.Round.Anchor);
            var sketch = new BandSketch(setup, anchor, cancellation);
            var better = number switch
            {
                0 => null,
                < FirstCheckedRound => PlayRoughly(anchor, sketch, cancellation),
                _ => Judge(anchor, sketch, cancellation),
            };
            if (number >= LastRound)
            {
                return StopReason.Converged;
            }

            if (better is { Convergence: null } && better.Figures.SpreadFor(Experiment.Goal) > Scrambled)
            {
                _best ??= (anchor, better);
                return StopReason.NoDescent;
            }

            var result = Improve(stage, sketch.Problem(better?.Phases), cancellation);
            var ramp = new RampTable(result.State.Values);
            int iterations = stage.EarlierIterations + result.State.Iterations;
            if (result.StopReason == StopReason.IterationLimit && iterations >= Experiment.Goal.IterationLimit)
            {
                Judge(ramp, new BandSketch(setup, ramp, cancellation), cancellation);
                return StopReason.IterationLimit;
            }

            double promised = result.History[0] - result.Cost;
            if (number >= FirstCheckedRound && promised < Math.Max(WorthwhileShare * better!.Figures.SpreadFor(Experiment.Goal), WorthwhileGain))
            {
                return StopReason.Converged;
            }

            stage = NextRound(number + 1, result.State, iterations);
        }
    }

    private RampCheckpoint NextRound(int number, SolverState state, int iterations) =>
        new(state.Restarted(), iterations) { Round = new Round(number, state.Values, _best?.Ramp.Values ?? [], _history) };

    private KrotovResult Improve(RampCheckpoint stage, ControlProblem problem, CancellationToken cancellation)
    {
        int allowed = Math.Clamp(Experiment.Goal.IterationLimit - stage.EarlierIterations, 0, RoundIterations);
        void Note(KrotovResult result)
        {
            _latest = stage with { Solver = result.State };
            options.OnIteration?.Invoke(_latest);
        }

        var end = new Solver(problem, SolverOptions(allowed, Note), stage.Solver).Run(cancellation);
        cancellation.ThrowIfCancellationRequested();
        return end;
    }

    private KrotovOptions SolverOptions(int iterations, Action<KrotovResult>? onIteration) => new()
    {
        MaxIterations = iterations,
        Patience = 8,

        // A sudden rise lies across long plateaus, which are far cheaper to cross here than on the full equation.
        Tolerance = setup.MayRiseSuddenly ? 1e-2 : 3e-2,
        LeastGain = 1e-6,
        Polish = Experiment.Goal.Polish,
        OnIteration = onIteration,
    };

    private SimulationResult PlayRoughly(RampTable ramp, BandSketch sketch, CancellationToken cancellation) =>
        setup.Simulation.RunOnce(setup.ToWaveform(ramp), new SimulationOptions { SampleOn = sketch.Geometry, PrefersOneRun = true }, cancellation);

    private SimulationResult Simulate(RampTable ramp, BandSketch? sketch, CancellationToken cancellation) => setup.Simulation.Run(
        setup.ToWaveform(ramp), new SimulationOptions
        {
            SampleOn =
            sketch?.Geometry,
            PrefersOneRun = true,
            Progress = options.Verifying
        }, cancellation);

    /// <summary>Plays the ramp that a sketch is fitted to, and keeps it if it is the best so far.</summary>
    private SimulationResult Judge(RampTable ramp, BandSketch sketch, CancellationToken cancellation)
    {
        var simulated = Simulate(ramp, sketch, cancellation);
        double cost = setup.CostOf(simulated.Figures) + sketch.PriceOfEnsemble(simulated.Phases);
        if (_history.Length == 0 || cost < _history[^1])
        {
            _best = (ramp, simulated);
            _history = [.. _history, cost];
        }

        return simulated;
    }
}
