using Bridge.Numerics.Filters;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>All that is settled before a search's first iteration: the grid, the knots, the guess and the hardware's barrier.</summary>
internal sealed class RampSetup
{
    public const string LatticeRateKey = "limits.lattice_er_per_ms";

    /// <summary>The point updates of one run of every member. A search takes some tens of runs.</summary>
    private const double MaxWork = 3e10;

    /// <summary>A barrier of about 1 at every knot costs this share of the guess's cost.</summary>
    private const double BarrierShare = 0.2;

    /// <summary>A search from drafts gets to about this cost before its first run of the full equation. It stands for the guess's.</summary>
    private const double DraftCost = 1e-2;

    /// <summary>Up to this many point updates in a run of every member, even a whole simulation takes a fraction of a second.</summary>
    private const double QuickWork = 2e7;

    /// <param name="experiment">The cloud and the goal.</param>
    /// <param name="hardware">What must be able to play the ramp.</param>
    /// <param name="simulation">Keeps the ground states.</param>
    /// <param name="cancellation">Stops any run of a problem that is not quick.</param>
    /// <exception cref="InputException">The guess cannot be read or played, or the problem is too large.</exception>
    public RampSetup(Experiment experiment, Hardware? hardware, Simulation simulation, CancellationToken cancellation)
    {
        Resolution = ChooseResolution(experiment);
        Experiment = experiment.WithGuessRead();
        Simulation = simulation;
        var plain = Strategies.NeedsDrafts(experiment, Resolution) ? TrialOf(experiment.PlainRamp()) : null;
        Strategy = plain is null ? Strategy.Direct : Strategies.WithDrafts(plain);
        IsQuick = plain is null && Resolution.Work(experiment.RampAndHold) * experiment.Goal.Robustness.CentreAndCorners().Count <= QuickWork;

        // A mapped ramp has a knot for each step of the lowest band. It is slow, so its corners are too slight to excite anything.
        var steps = plain is null || MayRiseSuddenly ? Resolution : FittedGrid.Choose(plain, FittedGrid.Rough);
        Knots = Strategy == Strategy.Mapped ? Knots.Choose(Experiment, steps.MaxBlock, hardware) : Knots.Choose(Experiment, steps, hardware);
        Problems =
            new RampProblems(Experiment, simulation, Knots, Resolution, IsQuick ? CancellationToken.None : cancellation) { Strategy = Strategy };
        var barrier = BarrierOf(hardware);
        var guess = RampGuess.Choose(Experiment, Problems, CostOfGuess, barrier, hardware);
        Guess = guess.Ramp;
        Candidates = guess.Candidates;
        if (barrier is not null)
        {
            Barrier = barrier with { Weight = BarrierShare * (Strategy == Strategy.Direct ? CostOfGuess(Guess) : DraftCost) / Knots.Count };
        }

        string?[] warnings = [DurationWarning(), guess.Warning, ResamplingWarning()];
        Warnings = [.. warnings.OfType<string>()];
    }

    /// <summary>With its guess file read.</summary>
    public Experiment Experiment { get; }

    public Simulation Simulation { get; }

    /// <summary>That for the cloud at rest.</summary>
    public Resolution Resolution { get; }

    public Strategy Strategy { get; }

    /// <summary>With no hold, a sudden rise at the very end is often best. Only the full gradient can keep that from exciting atoms.</summary>
    public bool MayRiseSuddenly => Strategy == Strategy.Drafted && !Experiment.OptimizesHold;

    /// <summary>Whether a run of the full equation may be finished after a cancellation.</summary>
    public bool IsQuick { get; }

    public Knots Knots { get; }

    public RampProblems Problems { get; }

    public RampTable Guess { get; }

    /// <summary>All playable guesses, of which <see cref="Guess"/> starts with the lowest cost.</summary>
    public IReadOnlyList<RampTable> Candidates { get; }

    public HardwareBarrier? Barrier { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>One grid for the whole ensemble, which holds its largest cloud.</summary>
    /// <exception cref="InputException">The problem is too large to finish.</exception>
    public static Resolution ChooseResolution(Experiment experiment)
    {
        var tolerances = experiment.Goal.Robustness;
        var largest = experiment.With(new Deviation(tolerances.Atoms, 0, -tolerances.Trap)).Model;
        var resolution = Resolution.Choose(largest, 1, experiment.Name);
        double limit =
            Strategies.NeedsDrafts(experiment, resolution) ? Simulation.MaxWorkOn(resolution) : MaxWork / tolerances.CentreAndCorners().Count;
        resolution.RequireWorkWithin(limit, experiment.RampAndHold, experiment.Name);
        return resolution;
    }

    public Waveform ToWaveform(RampTable ramp) => Knots.ToWaveform(Experiment, ramp);

    public Trial TrialOf(Waveform waveform) => Simulation.TrialOf(waveform, new SimulationOptions(), CancellationToken.None);

    /// <summary>What a flat objective makes of the full equation's figures.</summary>
    public double CostOf(Figures figures)
    {
        double ofSlosh = Problems.Slosh?.CostOf((figures.SloshUm ?? 0) / Experiment.LengthUnitUm) ?? 0;
        return ofSlosh + figures.SpreadFor(Experiment.Goal) + figures.ExcitedFraction;
    }

    /// <summary>A ramp of the same duration with other knots, on these.</summary>
    /// <returns>Null if the hardware cannot play it so.</returns>
    public RampTable? Resampled(RampTable ramp)
    {
        var waveform = (Knots with { Intervals = ramp.KnotCount - 1 }).ToWaveform(Experiment, ramp);
        var resampled = Knots.Sample(waveform.TrapAt, waveform.LatticeAt);
        return Allows(resampled) ? resampled : null;
    }

    public bool Allows(RampTable ramp) => double.IsFinite(Barrier?.Evaluate(ramp.Values, new double[ramp.Values.Length]) ?? 0);

    public bool HasSameKnots(RampCheckpoint checkpoint) => checkpoint.Solver.Values.Length == Guess.Values.Length;

    /// <exception cref="InputException">The checkpoint has other knots.</exception>
    public void RequireSameKnots(RampCheckpoint checkpoint)
    {
        if (!HasSameKnots(checkpoint))
        {
            throw new InputException("The checkpoint belongs to a ramp with other rows. Start again without `Resume`.");
        }
    }

    /// <summary>The keys of the limits that a ramp presses against.</summary>
    public List<string> LimitsReached(RampTable ramp)
    {
        List<string> names = [.. Barrier?.Reached(ramp, depth: 0.05) ?? []];
        var goal = Experiment.Goal;
        double[] innerTrap = ramp.Trap.ToArray()[1..^1];
        if (goal.ShapesTrap && innerTrap.Contains(goal.TrapMin))
        {
            names.Add("limits.trap_min");
        }

        if (goal.ShapesTrap && innerTrap.Contains(goal.TrapMax))
        {
            names.Add("limits.trap_max");
        }

        return names;
    }

    private double CostOfGuess(RampTable ramp)
    {
        try
        {
            bool isBandCostly = Strategy != Strategy.Direct || Resolution.Across is BoxSection;
            return isBandCostly ? Math.Min(Problems.CostOnShape(ramp), 1) : Problems.CostOnLowestBand(ramp);
        }
        catch (OperationCanceledException)
        {
            // The search is about to end, and any guess will do.
            return 1;
        }
    }

    private HardwareBarrier? BarrierOf(Hardware? hardware)
    {
        List<HardwareLimit> limits = [.. hardware?.Limits ?? []];
        if (Experiment.Goal.LatticeErPerMs is { } rate)
        {
            var erPerMs = new LinearFilter(0, 1000 * Experiment.DepthEr);
            limits.Add(new HardwareLimit(RampControl.Lattice, erPerMs, new NamedBound(LatticeRateKey, -rate), new NamedBound(LatticeRateKey, rate)));
        }

        return hardware is null && limits.Count == 0
            ? null
            : new HardwareBarrier(limits, Knots.IntervalUs) { FindProblem = ramp => hardware?.FindProblem(ToWaveform(ramp)) };
    }

    private string? DurationWarning()
    {
        double durationUs = Experiment.DurationUs;
        if (Experiment.Goal.GuessWaveform is not { } guess || Math.Abs(guess.DurationUs - durationUs) <= 1e-6 * durationUs)
        {
            return null;
        }

        return Invariant($"{Experiment.Goal.GuessFile} lasts {guess.DurationUs} µs and the experiment {durationUs} µs,")
            + " so the guess was cut or held.";
    }

    private string? ResamplingWarning()
    {
        double error = Knots.FixedChannelError(Experiment);
        return error > Knots.ResamplingError
            ? Invariant($"The guess was resampled every {Knots.IntervalUs:G3} µs,")
                + Invariant($" which moves the channel that is not optimised by up to {error:G2}.")
            : null;
    }
}
