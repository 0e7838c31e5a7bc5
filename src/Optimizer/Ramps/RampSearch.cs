using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// Does most of the work on the lowest band, lets the full equation correct it, and has the result simulated to convergence.
/// The lowest band's optimum is called the sketch.
/// </summary>
internal sealed class RampSearch
{
    private const int DefaultIterations = 3000;

    /// <summary>An excited fraction above this gets a warning.</summary>
    private const double FailedLoad = 0.05;

    private readonly RampOptions _options;
    private readonly Simulation _simulation;
    private readonly RampSetup _setup;

    /// <summary>The sketch, once one has been finished.</summary>
    private KrotovResult? _sketch;

    public RampSearch(Experiment experiment, RampOptions options, Simulation? simulation = null)
    {
        _options = options;
        _simulation = simulation ?? new Simulation(experiment);
        _setup = new RampSetup(experiment, options.Hardware, _simulation);
    }

    public Waveform Guess => _setup.ToWaveform(_setup.Guess);

    private Experiment Experiment => _setup.Experiment;

    private RampProblems Problems => _setup.Problems;

    private SolverState AtGuess => new(_setup.Guess.Values, []);

    /// <summary>Stops early, with the best ramp so far, when cancelled.</summary>
    public RampResult Run(CancellationToken cancellation)
    {
        var end = Search(_options.ResumeFrom, cancellation);
        var simulated = Verify(end.Ramp, cancellation);
        bool hasSettled = end.Reason is StopReason.Converged or StopReason.NoDescent;
        if (hasSettled && simulated.Convergence?.Resolution is { } needed && WasTooCoarse(end, needed))
        {
            var coarse = end.Checkpoint;
            end = OnFullEquation(new RampCheckpoint(Restarted(coarse.Solver), coarse.Iterations, needed, coarse.Patience), cancellation);
            simulated = Verify(end.Ramp, cancellation);
        }

        List<string> warnings = [.. _setup.Warnings];
        if (simulated.Figures.ExcitedFraction > FailedLoad)
        {
            warnings.Add(Invariant($"The ramp leaves {100 * simulated.Figures.ExcitedFraction:F0}% of the atoms outside the lowest band.")
                + " Give the lattice more time to rise.");
        }

        return new RampResult(_setup.ToWaveform(end.Ramp), simulated, end.Checkpoint, end.Reason, warnings, _setup.LimitsReached(end.Ramp));
    }

    /// <summary>The lowest-band stage alone: a ramp, and that model's estimate of its cost. It is not repeated if it has run.</summary>
    public (Waveform Waveform, double Cost) Sketch(CancellationToken cancellation)
    {
        var sketch = _sketch ?? OnLowestBand(null, onIteration: null, cancellation);
        return (_setup.ToWaveform(new RampTable(sketch.State.Values)), sketch.Cost);
    }

    /// <summary>
    /// A sentence on the hardware limits that cost flatness, found by comparing the sketches with and without them. Null if none does.
    /// </summary>
    public string? PriceOfHardware(RampResult result, CancellationToken cancellation)
    {
        if (_setup.Barrier is not { } barrier || !Problems.HasBandStage)
        {
            return null;
        }

        var (free, freeCost) = new RampSearch(Experiment, new RampOptions(), _simulation).Sketch(cancellation);
        double cost = Sketch(cancellation).Cost;
        var broken = barrier.Reached(_setup.Knots.Sample(free.TrapAt, free.LatticeAt), depth: 1);
        if (broken.Count == 0 || cost < 1.1 * freeCost || cancellation.IsCancellationRequested)
        {
            return null;
        }

        // Of the limits that the free ramp breaks, those that the result presses against are the likelier cause.
        string[] pressed = [.. broken.Intersect(result.LimitsReached)];
        string binding = string.Join(" and ", pressed.Length > 0 ? pressed : broken);
        return Invariant($"Flatness is limited by {binding}: on the lowest-band model the cost is {cost:G2},")
            + Invariant($" and {freeCost:G2} without the apparatus.");
    }

    /// <summary>The same controls and curvature, for a cost that is computed another way.</summary>
    private static SolverState Restarted(SolverState state) =>
        state with { History = [], OpenStep = null, PolishStart = state.PolishStart is null ? null : 0 };

    private StageEnd Search(RampCheckpoint? start, CancellationToken cancellation)
    {
        if (start is not null && start.Solver.Values.Length != _setup.Guess.Values.Length)
        {
            throw new InputException("The checkpoint belongs to a ramp with other rows. Start again without `Resume`.");
        }

        if (Problems.HasBandStage && start?.Resolution is null)
        {
            return SketchAndCorrect(start, cancellation);
        }

        return OnFullEquation(start ?? new RampCheckpoint(AtGuess, 0, _setup.Resolution), cancellation);
    }

    private StageEnd SketchAndCorrect(RampCheckpoint? start, CancellationToken cancellation)
    {
        var judgingGuess = Task.Run(() => Judge(_setup.Guess, _setup.Resolution), CancellationToken.None);
        var sketch = OnLowestBand(start?.Solver, _options.OnIteration, cancellation);
        var ofSketch = Judge(new RampTable(sketch.State.Values), _setup.Resolution);
        var ofGuess = judgingGuess.GetAwaiter().GetResult();

        // On the full equation, the whole sketch counts as one iteration, and like any other it is taken only if it lowers the cost.
        bool isTaken = ofSketch.Cost < ofGuess.Cost;
        var restarted = Restarted(sketch.State);
        var state = isTaken
            ? restarted with { History = [ofGuess.Cost, ofSketch.Cost], PolishStart = restarted.PolishStart + 1 }
            : restarted with { Values = _setup.Guess.Values, History = [ofGuess.Cost] };
        int earlierIterations = sketch.State.Iterations - state.Iterations;
        var next = new RampCheckpoint(state, earlierIterations, _setup.Resolution, PatienceAfter(sketch.Cost, ofSketch.Cost));
        if (sketch.StopReason is StopReason.Cancelled or StopReason.IterationLimit)
        {
            return new StageEnd(next, sketch.StopReason);
        }

        return OnFullEquation(next, cancellation, isTaken ? ofSketch : ofGuess);
    }

    private KrotovResult OnLowestBand(SolverState? start, Action<RampCheckpoint>? onIteration, CancellationToken cancellation)
    {
        var options = SolverOptions(new RampCheckpoint(AtGuess, 0), tolerance: 5e-3, onIteration);
        var sketch = new Solver(Problems.OnLowestBand(_setup.Guess, _setup.Barrier), options, start).Run(cancellation);
        _sketch = sketch.StopReason == StopReason.Cancelled ? null : sketch;
        return sketch;
    }

    private StageEnd OnFullEquation(RampCheckpoint start, CancellationToken cancellation, Evaluation? known = null)
    {
        var options = SolverOptions(start, tolerance: Problems.HasBandStage ? 1e-2 : 2e-3, _options.OnIteration);
        var problem = Problems.OnFullEquation(_setup.Guess, _setup.Barrier, start.Resolution ?? _setup.Resolution);
        var result = new Solver(problem, options, start.Solver, known).Run(cancellation);
        return new StageEnd(start with { Solver = result.State }, result.StopReason);
    }

    /// <summary>One run of the full equation.</summary>
    private Evaluation Judge(RampTable ramp, Resolution resolution) =>
        Solver.EvaluateGuess(Problems.OnFullEquation(ramp, _setup.Barrier, resolution));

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
        double workPerRun = _setup.Resolution.Work(Experiment.DurationUs / Experiment.TimeUnitUs);
        return isConfirmed ? 1 : (int)Math.Clamp(2e8 / workPerRun, 5, 20);
    }

    private KrotovOptions SolverOptions(RampCheckpoint stage, double tolerance, Action<RampCheckpoint>? onIteration) => new()
    {
        MaxIterations = Math.Max((Experiment.Goal.MaxIterations ?? DefaultIterations) - stage.EarlierIterations, 0),
        Patience = stage.Patience,
        Tolerance = tolerance,

        // On the full equation, a smaller gain could not be told from the error of the reported figures.
        LeastGain = stage.Resolution is null ? 1e-7 : 2e-6,
        Polish = Experiment.Goal.Polish,
        OnIteration = result => onIteration?.Invoke(stage with { Solver = result.State }),
    };

    private SimulationResult Verify(RampTable ramp, CancellationToken hurry)
    {
        var options = new SimulationOptions { Progress = _options.Verifying, Hurry = hurry };
        return _simulation.Run(_setup.ToWaveform(ramp), options, CancellationToken.None);
    }

    /// <summary>Whether the search ran on a grid so coarse that it optimised for the grid's error.</summary>
    private bool WasTooCoarse(StageEnd end, Resolution needed)
    {
        if (end.Checkpoint.Resolution != _setup.Resolution || needed.Work(1) <= _setup.Resolution.Work(1))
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
