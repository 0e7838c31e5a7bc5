using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>All that is settled before a search's first iteration: the grid, the knots, the guess and the hardware's barrier.</summary>
internal sealed class RampSetup
{
    /// <summary>The point updates of one run of every member. A search takes some tens of runs.</summary>
    private const double MaxWork = 3e10;

    /// <summary>A barrier of about 1 at every knot costs this share of the guess's cost.</summary>
    private const double BarrierShare = 0.2;

    /// <exception cref="InputException">The guess cannot be read or played, or the problem is too large.</exception>
    public RampSetup(Experiment experiment, Hardware? hardware, Simulation simulation)
    {
        Resolution = ChooseResolution(experiment);
        Experiment = experiment.WithGuessRead();
        Knots = Knots.Choose(Experiment, Resolution, hardware);
        Problems = new RampProblems(Experiment, simulation, Knots, Resolution);
        var barrier = hardware is null ? null : BarrierOf(hardware);
        var guess = RampGuess.Choose(Experiment, Problems, barrier, hardware);
        Guess = guess.Ramp;
        if (barrier is not null)
        {
            Barrier = barrier with { Weight = BarrierShare * Problems.CostOnLowestBand(Guess) / Knots.Count };
        }

        string?[] warnings = [DurationWarning(), guess.Warning, ResamplingWarning()];
        Warnings = [.. warnings.OfType<string>()];
    }

    /// <summary>With its guess file read.</summary>
    public Experiment Experiment { get; }

    public Resolution Resolution { get; }

    public Knots Knots { get; }

    public RampProblems Problems { get; }

    public RampTable Guess { get; }

    public HardwareBarrier? Barrier { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>One grid for the whole ensemble, which holds its largest cloud.</summary>
    /// <exception cref="InputException">The problem is too large to finish.</exception>
    public static Resolution ChooseResolution(Experiment experiment)
    {
        var tolerances = experiment.Goal.Robustness;
        var largest = experiment.With(new Deviation(tolerances.Atoms, 0, -tolerances.Trap)).Model;
        var resolution = Resolution.Choose(largest, 1, experiment.Name);
        double workPerMember = MaxWork / tolerances.CentreAndCorners().Count;
        resolution.RequireWorkWithin(workPerMember, experiment.DurationUs / experiment.TimeUnitUs, experiment.Name);
        return resolution;
    }

    public Waveform ToWaveform(RampTable ramp) => Knots.ToWaveform(Experiment, ramp);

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

    private HardwareBarrier BarrierOf(Hardware hardware) =>
        new(hardware.Limits, Knots.IntervalUs) { FindProblem = ramp => hardware.FindProblem(ToWaveform(ramp)) };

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
