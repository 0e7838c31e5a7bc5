namespace Bridge.Optimizer.Solving;

/// <summary>Iterates from a guess or a saved state, hands over from Krotov's method to the polish, and decides when to stop.</summary>
internal sealed class Solver
{
    /// <summary>The polish takes over when this many sweeps together gain less than <see cref="HandoverGain"/> of the cost.</summary>
    private const int HandoverSweeps = 3;
    private const double HandoverGain = 0.2;

    private readonly KrotovOptions _options;
    private readonly Evaluator _evaluator;
    private readonly KrotovIteration _krotov;
    private readonly PolishIteration _polish;
    private Evaluation _current;
    private SolverState _state;

    /// <summary>Evaluates the start, unless that is already known. A state with no history is a guess.</summary>
    public Solver(ControlProblem problem, KrotovOptions options, SolverState? start = null, Evaluation? known = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.MaxIterations);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Patience);
        var layout = new ControlLayout(problem);
        start ??= new SolverState(layout.Guess, []) { SigmaFactor = options.SecondOrder == SecondOrder.Adaptive ? 0 : 1 };
        if (start.Values.Length != layout.Guess.Length)
        {
            throw new ArgumentException("The result to resume from belongs to a problem with other controls.", nameof(options));
        }

        _options = options;
        _evaluator = new Evaluator(
            problem, layout, options.PenalizeFluence ? [.. problem.Penalties, new FluencePenalty(layout)] : problem.Penalties);
        _krotov = new KrotovIteration(_evaluator, options);
        _polish = new PolishIteration(_evaluator);
        _current = known ?? _evaluator.Evaluate(start.Values);
        _state = start.History.Length == 0 ? start.MovedTo(_current) : start;
        if (!double.IsFinite(_current.Cost))
        {
            throw new ArgumentException("The cost of the guess is not finite. Check the system and the objective.", nameof(problem));
        }
    }

    public static Evaluation EvaluateGuess(ControlProblem problem) => new Solver(problem, new KrotovOptions())._current;

    /// <summary>Infinite for a guess that is not allowed, or that the system cannot follow.</summary>
    public static double CostOfGuess(ControlProblem problem)
    {
        var layout = new ControlLayout(problem);
        double cost = new Evaluator(problem, layout, problem.Penalties).Evaluate(layout.Guess).Cost;
        return double.IsNaN(cost) ? double.PositiveInfinity : cost;
    }

    public KrotovResult Run(CancellationToken cancellation)
    {
        _evaluator.Cancellation = cancellation;
        try
        {
            while (true)
            {
                if (_options.Polish && _state.PolishStart is null && HasSlowed(0, HandoverSweeps, HandoverGain))
                {
                    _state = _state with { PolishStart = _state.Iterations };
                }

                var reason = ReasonToStop();
                if (reason != StopReason.Running)
                {
                    return Result(reason);
                }

                if (!Iterate())
                {
                    return Result(StopReason.NoDescent);
                }

                _options.OnIteration?.Invoke(Result(StopReason.Running));
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return Result(StopReason.Cancelled);
        }
    }

    private bool Iterate()
    {
        var next = _state.PolishStart is null ? _krotov.Take(_state, _current) : _polish.Take(_state, _current);
        if (next is null && _options.Polish && _state.PolishStart is null)
        {
            next = _polish.Take(_state with { PolishStart = _state.Iterations }, _current);
        }

        if (next is not { } accepted)
        {
            return false;
        }

        _state = accepted.State;
        _current = accepted.Evaluation;
        return true;
    }

    private StopReason ReasonToStop()
    {
        if (_current.Cost <= _options.TargetCost)
        {
            return StopReason.TargetReached;
        }

        bool isLastMethod = _state.PolishStart is not null || !_options.Polish;
        if (isLastMethod && HasSlowed(_state.PolishStart ?? 0, _options.Patience, _options.Tolerance))
        {
            return StopReason.Converged;
        }

        return _state.Iterations >= _options.MaxIterations ? StopReason.IterationLimit : StopReason.Running;
    }

    private bool HasSlowed(int since, int iterations, double share)
    {
        if (_state.Iterations - since < iterations)
        {
            return false;
        }

        double gain = Math.Abs(_state.History[^(iterations + 1)] - _current.Cost);
        return gain < Math.Max(share * Math.Abs(_current.Cost), _options.LeastGain);
    }

    private KrotovResult Result(StopReason reason) => new(_state, _evaluator.Layout.Count, reason);
}
