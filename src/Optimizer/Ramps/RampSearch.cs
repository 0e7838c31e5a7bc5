using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Ramps;

/// <summary>Runs the search that suits the cloud's size, and holds its result against the plain ramp.</summary>
internal sealed class RampSearch
{
    /// <summary>After a cancellation, an estimate of the figures may take this long.</summary>
    private static readonly TimeSpan EstimateGrace = TimeSpan.FromSeconds(0.6);

    private readonly RampSetup _setup;
    private readonly IRampSearch _search;
    private readonly bool _mayNeedNoSearch;

    /// <param name="experiment">The cloud and the goal.</param>
    /// <param name="options">The hardware, and where to go on from.</param>
    /// <param name="simulation">To share its ground states.</param>
    /// <param name="cancellation">That of <see cref="Run"/>. It also reaches into single runs of a large cloud.</param>
    public RampSearch(Experiment experiment, RampOptions options, Simulation? simulation = null, CancellationToken cancellation = default)
    {
        _setup = new RampSetup(experiment, options.Hardware, simulation ?? new Simulation(experiment), cancellation);
        _search = _setup.Strategy == Strategy.Direct ? new DirectSearch(_setup, options) : new MappedSearch(_setup, options);
        _mayNeedNoSearch = options.ResumeFrom is null && PlainRamps.IsSlow(experiment);
    }

    public Waveform Guess => _setup.ToWaveform(_setup.Guess);

    private Experiment Experiment => _setup.Experiment;

    /// <summary>Stops early, with the best ramp so far, when cancelled.</summary>
    public RampResult Run(CancellationToken cancellation)
    {
        var playingPlain = Task.Run(() => PlayPlain(_setup.IsQuick ? CancellationToken.None : cancellation), CancellationToken.None);
        if (_mayNeedNoSearch && Verified(playingPlain.GetAwaiter().GetResult(), IsFlatAlready, cancellation) is { } flat)
        {
            return PlainResult(flat, new SearchEnd(_setup.Guess, flat, [_setup.CostOf(flat.Figures)], null, StopReason.TargetReached));
        }

        var end = _search.Run(cancellation);
        var plain = playingPlain.GetAwaiter().GetResult();
        bool hasSettled = end.Reason is StopReason.Converged or StopReason.NoDescent;
        bool IsBetter(Figures figures) => PlainRamps.IsBetter(Experiment, figures, end.Simulated!.Figures);
        if (hasSettled && end.Simulated?.Convergence is not null && Verified(plain, IsBetter, cancellation) is { } better)
        {
            return PlainResult(better, end);
        }

        var waveform = _setup.ToWaveform(end.Ramp);
        var simulated = end.Simulated ?? Estimate(waveform);
        List<string> warnings = RampWarnings.Of(_setup, waveform, simulated);
        var limitsReached = _setup.LimitsReached(end.Ramp);
        if (hasSettled && Obstacle.Of(_setup, simulated!.Figures, limitsReached, cancellation) is { } obstacle)
        {
            warnings.Add(obstacle);
        }

        return new RampResult(waveform, simulated, end, warnings) { Plain = plain, LimitsReached = limitsReached };
    }

    /// <inheritdoc cref="IRampSearch.Sketch"/>
    public (Waveform Waveform, double Cost) Sketch(CancellationToken cancellation)
    {
        var (ramp, cost) = _search.Sketch(cancellation);
        return (_setup.ToWaveform(ramp), cost);
    }

    /// <summary>
    /// A sentence on the hardware limits that cost flatness, found by comparing the sketches with and without them. Null if none does.
    /// </summary>
    public string? PriceOfHardware(RampResult result, CancellationToken cancellation)
    {
        // The sketches of a cloud in space take seconds, so they are made only if the ramp comes near a limit.
        bool isWorthAsking = Experiment.Goal.WantsFlatness && (_setup.Strategy == Strategy.Direct || result.LimitsReached.Count > 0);
        if (_setup.Barrier is not { } barrier || !isWorthAsking)
        {
            return null;
        }

        var unbound = Experiment.With(Experiment.Goal with { LatticeErPerMs = null });
        var (free, freeCost) = new RampSearch(unbound, new RampOptions(), _setup.Simulation, cancellation).Sketch(cancellation);
        double cost = Sketch(cancellation).Cost;
        var broken = barrier.Reached(_setup.Knots.Sample(free.TrapAt, free.LatticeAt), depth: 1);
        if (broken.Count == 0 || cost < 1.1 * freeCost || cancellation.IsCancellationRequested)
        {
            return null;
        }

        // Of the limits that the free ramp breaks, those that the result presses against are the likelier cause.
        string[] pressed = [.. broken.Intersect(result.LimitsReached)];
        string[] binding = pressed.Length > 0 ? pressed : [.. broken];
        string without = binding is [RampSetup.LatticeRateKey] ? "it" : "the apparatus";
        return $"Flatness is limited by {string.Join(" and ", binding)}:"
            + FormattableString.Invariant($" on the lowest-band model the cost is {cost:G2}, and {freeCost:G2} without {without}.");
    }

    /// <summary>One run, for comparison. For a large cloud it is the lowest band's. Null if it was cancelled.</summary>
    private SimulationResult? PlayPlain(CancellationToken cancellation)
    {
        try
        {
            return _setup.Strategy != Strategy.Direct
                ? _setup.Simulation.Estimate(Experiment.PlainRamp(), new SimulationOptions(), cancellation)
                : _setup.Simulation.RunOnce(Experiment.PlainRamp(), 1, cancellation);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private bool IsFlatAlready(Figures plain) => PlainRamps.IsFlat(Experiment, plain);

    private RampResult PlainResult(SimulationResult simulated, SearchEnd end) =>
        new(Experiment.PlainRamp(), simulated, end, RampWarnings.Of(_setup, Experiment.PlainRamp(), simulated)) { Plain = simulated, IsPlain = true };

    /// <summary>The plain ramp's converged figures, if the experiment allows that ramp, and both they and a single run's pass a test.</summary>
    private SimulationResult? Verified(SimulationResult? plain, Func<Figures, bool> passes, CancellationToken cancellation)
    {
        var goal = Experiment.Goal;
        bool keepsGivenChannel = goal.GuessFile is not null && !(goal.ShapesTrap && goal.ShapesLattice);
        if (plain is null || !passes(plain.Figures) || keepsGivenChannel || goal.Robustness != new Deviation())
        {
            return null;
        }

        RampTable table = _setup.Knots.Sample(_ => 1, Experiment.PlainLatticeAt);
        try
        {
            var simulated = _setup.Allows(table) ? _setup.Simulation.Run(Experiment.PlainRamp(), null, cancellation) : null;
            return simulated is { Warning: null } && passes(simulated.Figures) ? simulated : null;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private SimulationResult? Estimate(Waveform waveform)
    {
        using var grace = new CancellationTokenSource(EstimateGrace);
        try
        {
            return _setup.Simulation.Estimate(waveform, new SimulationOptions(), grace.Token);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
