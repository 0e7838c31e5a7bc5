using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>The controls to start from, and a warning if they cannot end with the cloud at rest.</summary>
internal sealed record RampGuess(RampTable Ramp, string? Warning)
{
    /// <summary>All that the hardware can play.</summary>
    public required IReadOnlyList<RampTable> Candidates { get; init; }

    /// <param name="experiment">Says which guess is wanted. If that is a file, it must have been read.</param>
    /// <param name="problems">Gives the knots and the tables.</param>
    /// <param name="costOf">Judges between candidates.</param>
    /// <param name="barrier">The hardware's limits, if any.</param>
    /// <param name="hardware">For messages.</param>
    public static RampGuess Choose(
        Experiment experiment, RampProblems problems, Func<RampTable, double> costOf, HardwareBarrier? barrier, Hardware? hardware)
    {
        var goal = experiment.Goal;
        var shaper = new GuessShaper(experiment, problems.Knots, barrier, hardware);
        double wanted = WantedEndTrap(experiment, problems);
        var (endTrap, heldBy) = shaper.ReachableEnd(goal.ShapesTrap ? wanted : 1);
        var candidates = Shapes(experiment, problems).ToList();
        candidates.ForEach(candidate => shaper.Conform(candidate, endTrap));

        var playable = candidates.FindAll(candidate => barrier?.FindProblem(candidate) is null);
        if (playable.Count == 0)
        {
            throw new InputException($"{hardware?.Name} cannot play a ramp for {experiment.Name}: {barrier?.FindProblem(candidates[0])}");
        }

        var guess = new RampGuess(playable.Count == 1 ? playable[0] : playable.MinBy(costOf)!, null) { Candidates = playable };
        if (heldBy is null || !EndsAtRest(goal) || experiment.OptimizesHold)
        {
            return guess;
        }

        string warning = Invariant($"{heldBy} holds K(T)/K0 at {endTrap:F3}, where the loaded cloud needs {wanted:F3} to stay at rest.");
        return guess with { Warning = warning + " Its phase will curve after the ramp." };
    }

    /// <summary>The paper's objective asks nothing of the cloud after T, so there K ends as its guess does.</summary>
    private static bool EndsAtRest(RampGoal goal) => goal.Objective != ObjectiveKind.CosVariance;

    private static double WantedEndTrap(Experiment experiment, RampProblems problems)
    {
        var goal = experiment.Goal;
        if ((!EndsAtRest(goal) || experiment.OptimizesHold) && goal.Guess != RampGoal.AutoGuess)
        {
            return goal.GuessWaveform?.TrapAt(experiment.DurationUs) ?? 1;
        }

        double guessedEndLattice = goal.GuessWaveform?.LatticeAt(experiment.DurationUs) ?? 1;
        return problems.RestingTrap(goal.ShapesLattice ? 1 : guessedEndLattice);
    }

    private static IEnumerable<RampTable> Shapes(Experiment experiment, RampProblems problems)
    {
        var goal = experiment.Goal;
        var knots = problems.Knots;
        if (goal.GuessWaveform is { } given)
        {
            return [knots.Sample(given.TrapAt, given.LatticeAt)];
        }

        if (goal.Guess == RampGoal.ConstantGuess)
        {
            return [knots.Sample(_ => 1, experiment.PlainLatticeAt)];
        }

        // The analytic law is K/K0 = g(S).
        double LawAt(double lattice) => goal.ShapesTrap ? problems.Bands.InteractionGain.Interpolate(lattice * experiment.DepthEr) : 1;
        return Rises(experiment, knots).Select(latticeAt => knots.Sample(timeUs => LawAt(latticeAt(timeUs)), latticeAt));
    }

    /// <summary>The shapes of S to try, as functions of the time in microseconds.</summary>
    private static IEnumerable<Func<double, double>> Rises(Experiment experiment, Knots knots)
    {
        yield return experiment.PlainLatticeAt;

        // With S free, the start decides the optimum. A late rise leaves the phase least time to drift, a short one excites the bands.
        for (double riseUs = knots.DurationUs; experiment.Goal.ShapesLattice && riseUs > 8 * knots.IntervalUs; riseUs /= 1.25)
        {
            yield return LateRise(knots.DurationUs, riseUs);
        }
    }

    /// <summary>Dark at first, and then sin² up to the end.</summary>
    private static Func<double, double> LateRise(double durationUs, double riseUs) => timeUs =>
    {
        double risen = Math.Max(1 - ((durationUs - timeUs) / riseUs), 0);
        return Math.Pow(double.SinPi(risen / 2), 2);
    };
}
