using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Propagation;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// Does most of the work on the lowest band, lets the full equation correct it, and has the result simulated to convergence.
/// The lowest band's optimum is called the sketch.
/// </summary>
internal sealed class DirectSearch(RampSetup setup, RampOptions options) : IRampSearch
{
    /// <summary>The sketch, once one has been finished.</summary>
    private KrotovResult? _sketch;

    /// <summary>Where the search stood after its last iteration.</summary>
    private RampCheckpoint? _latest;

    private Experiment Experiment => setup.Experiment;

    private RampProblems Problems => setup.Problems;

    private SolverState AtGuess => new(setup.Guess.Values, []);

    public SearchEnd Run(CancellationToken cancellation)
    {
        _latest = options.ResumeFrom;
        try
        {
            var end = Search(options.ResumeFrom, cancellation);
            _latest = end.Checkpoint;
            var simulated = Verify(end.Ramp, cancellation);
            bool hasSettled = end.Reason is StopReason.Converged or StopReason.NoDescent;
            if (hasSettled && simulated.Convergence?.Resolution is { } needed && WasTooCoarse(end, needed))
            {
                var coarse = end.Checkpoint;
                end = OnFullEquation(new RampCheckpoint(coarse.Solver.Restarted(), coarse.Iterations, needed, coarse.Patience), cancellation);
                simulated = Verify(end.Ramp, cancellation);
            }

            return new SearchEnd(end.Ramp, simulated, end.Checkpoint.Solver.History, end.Checkpoint, end.Reason);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            double[] history = _latest?.Resolution is null ? [] : _latest.Solver.History;
            return new SearchEnd(new RampTable((_latest?.Solver ?? AtGuess).Values), null, history, _latest, StopReason.Cancelled);
        }
    }

    public (RampTable Ramp, double Cost) Sketch(CancellationToken cancellation)
    {
        var sketch = _sketch ?? OnLowestBand(null, onIteration: null, cancellation);
        return (new RampTable(sketch.State.Values), sketch.Cost);
    }

    private StageEnd Search(RampCheckpoint? start, CancellationToken cancellation)
    {
        if (start is not null)
        {
            setup.RequireSameKnots(start);
        }

        if (Experiment.Goal.WantsFlatness && start?.Resolution is null)
        {
            return SketchAndCorrect(start, cancellation);
        }

        return OnFullEquation(start ?? new RampCheckpoint(AtGuess, 0, setup.Resolution), cancellation);
    }

    private StageEnd SketchAndCorrect(RampCheckpoint? start, CancellationToken cancellation)
    {
        var judgingGuess = Task.Run(() => Judge(setup.Guess, setup.Resolution), CancellationToken.None);
        var sketch = OnLowestBand(start?.Solver, Note, cancellation);
        var ofSketch = Judge(new RampTable(sketch.State.Values), setup.Resolution);
        var ofGuess = judgingGuess.GetAwaiter().GetResult();

        // On the full equation, the whole sketch counts as one iteration, and like any other it is taken only if it lowers the cost.
        bool isTaken = ofSketch.Cost < ofGuess.Cost;
        var restarted = sketch.State.Restarted();
        var state = isTaken
            ? restarted with { History = [ofGuess.Cost, ofSketch.Cost], PolishStart = restarted.PolishStart + 1 }
            : restarted with { Values = setup.Guess.Values, History = [ofGuess.Cost] };
        int earlierIterations = sketch.State.Iterations - state.Iterations;
        var next = new RampCheckpoint(state, earlierIterations, setup.Resolution, PatienceAfter(sketch.Cost, ofSketch.Cost));
        if (sketch.StopReason is StopReason.Cancelled or StopReason.IterationLimit)
        {
            return new StageEnd(next, sketch.StopReason);
        }

        return OnFullEquation(next, cancellation, isTaken ? ofSketch : ofGuess);
    }

    private KrotovResult OnLowestBand(SolverState? start, Action<RampCheckpoint>? onIteration, CancellationToken cancellation)
    {
        var solving = SolverOptions(new RampCheckpoint(AtGuess, 0), tolerance: 5e-3, onIteration);
        var sketch = new Solver(Problems.OnLowestBand(setup.Guess, setup.Barrier), solving, start).Run(cancellation);
        _sketch = sketch.StopReason == StopReason.Cancelled ? null : sketch;
        return sketch;
    }

    private StageEnd OnFullEquation(RampCheckpoint start, CancellationToken cancellation, Evaluation? known = null)
    {
        double tolerance = setup.Strategy == Strategy.Drafted ? 8e-2 : Experiment.Goal.WantsFlatness ? 1e-2 : 2e-3;
        var solving = SolverOptions(start, tolerance, Note);
        var problem = Problems.OnFullEquation(setup.Guess, setup.Barrier, start.Resolution ?? setup.Resolution);
        var result = new Solver(problem, solving, start.Solver, known).Run(cancellation);
        return new StageEnd(start with { Solver = result.State }, result.StopReason);
    }

    /// <summary>One run of the full equation.</summary>
    private Evaluation Judge(RampTable ramp, Resolution resolution) =>
        Solver.EvaluateGuess(Problems.OnFullEquation(ramp, setup.Barrier, resolution));

    /// <summary>
    /// Where the full equation confirms the sketch, one correction that gains little is proof enough.
    /// Otherwise it must find its own way across plateaus, and the cheaper it is, the longer it may try.
    /// </summary>
    private int PatienceAfter(double sketchCost, double cost)
    {
        // Repulsion alone puts a share of about μ² c/(3 gap) of the atoms in higher bands, which the sketch leaves out.
        double interactionEr = Experiment.Model.PeakInteraction / Experiment.Model.Recoil;
        double softening = Problems.Bands.Softening.Interpolate(Experiment.DepthEr);
        double gapEr = Problems.Bands.GapEr.Interpolate(Experiment.DepthEr);
        double dressing = Math.Pow(interactionEr, 2) * softening / (3 * gapEr);
        bool isConfirmed = dressing < 1e-4 && Math.Abs(cost - sketchCost) < (0.05 * cost) + dressing;
        double workPerRun = setup.Resolution.Work(Experiment.RampAndHold);
        return isConfirmed ? 1 : (int)Math.Clamp(2e8 / workPerRun, 5, 20);
    }

    private KrotovOptions SolverOptions(RampCheckpoint stage, double tolerance, Action<RampCheckpoint>? onIteration) => new()
    {
        MaxIterations = Math.Max(Experiment.Goal.IterationLimit - stage.EarlierIterations, 0),
        Patience = stage.Patience,
        Tolerance = tolerance,

        // On the full equation, a smaller gain could not be told from the error of the reported figures.
        LeastGain = stage.Resolution is null ? 1e-7 : 2e-6,
        Polish = Experiment.Goal.Polish,
        OnIteration = result => onIteration?.Invoke(stage with { Solver = result.State }),
    };

    private void Note(RampCheckpoint checkpoint)
    {
        _latest = checkpoint;
        options.OnIteration?.Invoke(checkpoint);
    }

    private SimulationResult Verify(RampTable ramp, CancellationToken cancellation) => setup.Simulation.Run(
        setup.ToWaveform(ramp),
        new SimulationOptions { Progress = options.Verifying, Hurry = cancellation, PrefersOneRun = setup.Strategy != Strategy.Direct },
        setup.IsQuick ? CancellationToken.None : cancellation);

    /// <summary>Whether the search ran on a grid so coarse that it optimised for the grid's error.</summary>
    private bool WasTooCoarse(StageEnd end, Resolution needed)
    {
        if (end.Checkpoint.Resolution != setup.Resolution || needed.Work(1) <= setup.Resolution.Work(1))
        {
            return false;
        }

        return Judge(end.Ramp, needed).Cost > 1.03 * end.Checkpoint.Solver.History[^1];
    }

    private sealed record StageEnd(RampCheckpoint Checkpoint, StopReason Reason)
    {
        public RampTable Ramp => new(Checkpoint.Solver.Values);
    }
}
