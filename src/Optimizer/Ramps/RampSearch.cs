using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;
using static System.FormattableString;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// Does most of the work on the lowest band, lets the full equation correct it, and has the result simulated to convergence.
/// </summary>
internal sealed class RampSearch
{
    /// <summary>The point updates of one run of every member. A search takes some tens of runs.</summary>
    public const double MaxWork = 3e10;

    private const int DefaultIterations = 3000;
    private const double FailedLoad = 0.05;

    private readonly Experiment _experiment;
    private readonly RampOptions _options;
    private readonly Simulation _simulation;
    private readonly Resolution _resolution;
    private readonly RampProblems _problems;
    private readonly HardwareBarrier? _barrier;
    private readonly double[] _guess;
    private readonly List<string> _warnings = [];

    public RampSearch(Experiment experiment, RampOptions options, Simulation? simulation = null)
    {
        (_experiment, _options, _simulation) = (experiment, options, simulation ?? new Simulation(experiment));
        _resolution = ChooseResolution(experiment);
        var given = ReadGuess();
        var knots = Knots.Choose(experiment, _resolution, options.Hardware, given);
        _problems = new RampProblems(experiment, _simulation, knots, _resolution);
        var barrier = options.Hardware is { } hardware
            ? new HardwareBarrier(hardware.Limits, knots.IntervalUs)
            {
                FindProblem = values => hardware.FindProblem(knots.ToWaveform(experiment, values)),
            }
            : null;
        (_guess, string? restless) = RampGuess.Choose(experiment, _problems, given, barrier, options.Hardware?.Name);
        _warnings.AddRange(restless is null ? [] : [restless]);
        _barrier = barrier is null
            ? null
            : barrier with { Weight = 0.2 * Solver.EvaluateGuess(_problems.OnLowestBand(_guess, null)).Cost / knots.Count };
        if (given is not null && knots.FixedChannelError(experiment, given) is > Knots.ResamplingError and double error)
        {
            _warnings.Add(Invariant($"The guess was resampled every {knots.IntervalUs:G3} µs,")
                + Invariant($" which moves the channel that is not optimised by up to {error:G2}."));
        }
    }

    public Waveform Guess => _problems.Knots.ToWaveform(_experiment, _guess);

    private RampGoal Goal => _experiment.Goal;

    /// <summary>Stops early, with the best ramp so far, when cancelled.</summary>
    public RampResult Run(CancellationToken cancellation)
    {
        var start = _options.ResumeFrom;
        if (start is not null && start.Solver.Values.Length != _guess.Length)
        {
            throw new InputException("The checkpoint belongs to a ramp with other rows. Start again without --resume.");
        }

        var (end, reason) = start?.Resolution is null && _problems.HasBandStage
            ? FromLowestBand(start, cancellation)
            : Finish(start ?? new RampCheckpoint(new SolverState(_guess, []), 0, _resolution), cancellation);
        var (waveform, simulated) = Verify(end, cancellation);
        if (reason is StopReason.Converged or StopReason.NoDescent && simulated.Convergence?.Resolution is { } needed
            && MisjudgedBy(end, simulated))
        {
            (end, reason) = Finish(new RampCheckpoint(Restarted(end.Solver), end.Iterations, needed, end.Patience), cancellation);
            (waveform, simulated) = Verify(end, cancellation);
        }

        if (simulated.Figures.ExcitedFraction > FailedLoad)
        {
            _warnings.Add(Invariant($"The ramp leaves {100 * simulated.Figures.ExcitedFraction:F0}% of the atoms outside the lowest band.")
                + " Give the lattice more time to rise.");
        }

        return new RampResult(waveform, simulated, end, reason, _warnings, LimitsReached(end.Solver.Values));
    }

    /// <summary>The lowest-band stage alone: a ramp, and that model's estimate of its cost.</summary>
    public (Waveform Waveform, double Cost) Sketch(CancellationToken cancellation)
    {
        var result = SolveOnLowestBand(null, cancellation);
        return (_problems.Knots.ToWaveform(_experiment, result.State.Values), result.Cost);
    }

    /// <summary>
    /// A sentence on the hardware limits that cost flatness, found by sketching the ramp with and without them. Null if none does.
    /// </summary>
    public string? PriceOfHardware(RampResult result, CancellationToken cancellation)
    {
        if (_barrier is null || !_problems.HasBandStage)
        {
            return null;
        }

        var (free, freeCost) = new RampSearch(_experiment, new RampOptions(), _simulation).Sketch(cancellation);
        double cost = new RampSearch(_experiment, _options with { OnIteration = null }, _simulation).Sketch(cancellation).Cost;
        var broken = _barrier.Reached(_problems.Knots.Sample(free.TrapAt, free.LatticeAt), 1);
        string[] binding = broken.Intersect(result.LimitsReached).ToArray() is [_, ..] both ? both : [.. broken];
        return binding.Length == 0 || cost < 1.1 * freeCost || cancellation.IsCancellationRequested
            ? null
            : Invariant($"Flatness is limited by {string.Join(" and ", binding)}: on the lowest-band model the cost is {cost:G2},")
                + Invariant($" and {freeCost:G2} without the apparatus.");
    }

    /// <exception cref="InputException">The problem is too large to finish.</exception>
    public static Resolution ChooseResolution(Experiment experiment)
    {
        var tolerances = experiment.Goal.Robustness;
        var largest = experiment.With(new Deviation(tolerances.Atoms, 0, -tolerances.Trap)).Model;
        var resolution = Resolution.Choose(largest, 1, experiment.Name);
        resolution.RequireWorkWithin(
            MaxWork / tolerances.CentreAndCorners().Count, experiment.DurationUs / experiment.TimeUnitUs, experiment.Name);
        return resolution;
    }

    /// <summary>The same controls and curvature, for a cost that is computed another way.</summary>
    private static SolverState Restarted(SolverState state) =>
        state with { History = [], OpenStep = null, PolishStart = state.PolishStart is null ? null : 0 };

    private Waveform? ReadGuess()
    {
        if (Goal.Guess is RampGoal.AutoGuess or RampGoal.ConstantGuess)
        {
            return null;
        }

        var guess = WaveformFile.Read(Goal.Guess, _experiment.Scale);
        if (Math.Abs(guess.DurationUs - _experiment.DurationUs) > 1e-6 * _experiment.DurationUs)
        {
            _warnings.Add(Invariant(
                $"{Goal.Guess} lasts {guess.DurationUs} µs and the experiment {_experiment.DurationUs} µs, so the guess was cut or held."));
        }

        return guess;
    }

    private KrotovResult SolveOnLowestBand(RampCheckpoint? start, CancellationToken cancellation)
    {
        var options = Options(new RampCheckpoint(new SolverState(_guess, []), 0), 5e-3);
        return new Solver(_problems.OnLowestBand(_guess, _barrier), options, start?.Solver).Run(cancellation);
    }

    private (RampCheckpoint, StopReason) FromLowestBand(RampCheckpoint? start, CancellationToken cancellation)
    {
        var guessed = Task.Run(() => OnFullEquation(_guess, _resolution), CancellationToken.None);
        var sketch = SolveOnLowestBand(start, cancellation);
        Evaluation sketched = OnFullEquation(sketch.State.Values, _resolution), first = guessed.GetAwaiter().GetResult();
        var (state, best) = (Restarted(sketch.State), sketched.Cost < first.Cost ? sketched : first);
        state = best == sketched
            ? state with { History = [first.Cost, sketched.Cost], PolishStart = state.PolishStart + 1 }
            : state with { Values = _guess, History = [first.Cost] };
        var next = new RampCheckpoint(
            state, sketch.State.Iterations - state.Iterations, _resolution, PatienceAfter(sketch.Cost, sketched.Cost));
        return sketch.StopReason is StopReason.Cancelled or StopReason.IterationLimit
            ? (next, sketch.StopReason)
            : Finish(next, cancellation, best);
    }

    private Evaluation OnFullEquation(double[] values, Resolution resolution) =>
        Solver.EvaluateGuess(_problems.OnFullEquation(values, _barrier, resolution));

    /// <summary>
    /// Where the full equation confirms the sketch, one correction that gains little is proof enough.
    /// Otherwise it must find its own way across plateaus, and the cheaper it is, the longer it may try.
    /// </summary>
    private int PatienceAfter(double sketchCost, double cost)
    {
        // Repulsion alone puts about this share of the atoms in higher bands, which the sketch leaves out.
        double dressing = Math.Pow(_experiment.Model.PeakInteraction / _experiment.Model.Recoil, 2)
            * _problems.Bands.Softening.Interpolate(_experiment.DepthEr) / (3 * _problems.Bands.GapEr.Interpolate(_experiment.DepthEr));
        bool confirmed = dressing < 1e-4 && Math.Abs(cost - sketchCost) < (0.05 * cost) + dressing;
        return confirmed ? 1 : (int)Math.Clamp(2e8 / _resolution.Work(_experiment.DurationUs / _experiment.TimeUnitUs), 5, 20);
    }

    private (RampCheckpoint, StopReason) Finish(RampCheckpoint start, CancellationToken cancellation, Evaluation? known = null)
    {
        var options = Options(start, _problems.HasBandStage ? 1e-2 : 2e-3);
        var result = new Solver(_problems.OnFullEquation(_guess, _barrier, start.Resolution ?? _resolution), options, start.Solver, known)
            .Run(cancellation);
        return (start with { Solver = result.State }, result.StopReason);
    }

    private KrotovOptions Options(RampCheckpoint stage, double tolerance) => new()
    {
        MaxIterations = Math.Max((Goal.MaxIterations ?? DefaultIterations) - stage.EarlierIterations, 0),
        Patience = stage.Patience,
        Tolerance = tolerance,

        // On the full equation, a smaller gain could not be told from the error of the reported figures.
        LeastGain = stage.Resolution is null ? 1e-7 : 2e-6,
        Polish = Goal.Polish,
        OnIteration = result => _options.OnIteration?.Invoke(stage with { Solver = result.State }),
    };

    private (Waveform, SimulationResult) Verify(RampCheckpoint end, CancellationToken hurry)
    {
        var waveform = _problems.Knots.ToWaveform(_experiment, end.Solver.Values);
        var options = new SimulationOptions { Progress = _options.Verifying, Hurry = hurry };
        return (waveform, _simulation.Run(waveform, options, CancellationToken.None));
    }

    /// <summary>Whether the search ran on a grid so coarse that it optimised for the grid's error.</summary>
    private bool MisjudgedBy(RampCheckpoint end, SimulationResult simulated)
    {
        var needed = simulated.Convergence!.Resolution;
        if (end.Resolution != _resolution || needed.Work(1) <= _resolution.Work(1))
        {
            return false;
        }

        return OnFullEquation(end.Solver.Values, needed).Cost > 1.03 * end.Solver.History[^1];
    }

    private List<string> LimitsReached(double[] values)
    {
        List<string> names = [.. _barrier?.Reached(values, 0.05) ?? []];
        double[] trap = ControlLayout.Extract(values, Trap, ControlCount)[1..^1];
        names.AddRange(Goal.ShapesTrap && trap.Contains(Goal.TrapMin) ? ["limits.trap_min"] : []);
        names.AddRange(Goal.ShapesTrap && trap.Contains(Goal.TrapMax) ? ["limits.trap_max"] : []);
        return names;
    }
}
