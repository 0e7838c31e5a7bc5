using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>The controls to start from, and a warning if they cannot end with the cloud at rest.</summary>
internal sealed record RampGuess(double[] Values, string? Warning)
{
    /// <param name="experiment">Says which guess is wanted.</param>
    /// <param name="problems">Judges between candidates.</param>
    /// <param name="given">The user's waveform, if the guess is one.</param>
    /// <param name="barrier">The hardware's limits, if any.</param>
    /// <param name="hardwareName">For messages.</param>
    public static RampGuess Choose(
        Experiment experiment, RampProblems problems, Waveform? given, HardwareBarrier? barrier, string? hardwareName)
    {
        var (goal, knots) = (experiment.Goal, problems.Knots);
        var shaper = new GuessShaper(experiment, knots, barrier, hardwareName);

        // The paper's objective asks nothing of the cloud after T, so there K ends as its guess does.
        bool endsAtRest = goal.Objective != ObjectiveKind.CosVariance;
        double wanted = endsAtRest || (given is null && goal.Guess == RampGoal.AutoGuess)
            ? problems.RestingTrap(goal.ShapesLattice ? 1 : given?.LatticeAt(knots.DurationUs) ?? 1)
            : given?.TrapAt(knots.DurationUs) ?? 1;
        var (endTrap, heldBy) = shaper.ReachableEnd(goal.ShapesTrap ? wanted : 1);
        var candidates = Candidates(experiment, problems, given).Select(values => shaper.Conform(values, endTrap)).ToList();
        double[] best = candidates.FindAll(values => barrier?.FindProblem(values) is null) switch
        {
            [] => throw new InputException(
                $"{hardwareName} cannot play a ramp for {experiment.Name}: {barrier?.FindProblem(candidates[0])}"),
            [double[] only] => only,
            var playable => playable.MinBy(values => Solver.EvaluateGuess(problems.OnLowestBand(values, null)).Cost)!,
        };
        return new RampGuess(best, endsAtRest && heldBy is not null
            ? Invariant($"{heldBy} holds K(T)/K0 at {endTrap:F3}, where the loaded cloud needs {wanted:F3} to stay at rest.")
                + " Its phase will curve after the ramp."
            : null);
    }

    private static IEnumerable<double[]> Candidates(Experiment experiment, RampProblems problems, Waveform? given)
    {
        var (goal, knots) = (experiment.Goal, problems.Knots);
        if (given is not null || goal.Guess == RampGoal.ConstantGuess)
        {
            yield return given is null ? knots.Sample(_ => 1, experiment.PlainLatticeAt) : knots.Sample(given.TrapAt, given.LatticeAt);
            yield break;
        }

        double[] WithLaw(Func<double, double> lattice) => knots.Sample(
            timeUs => goal.ShapesTrap ? problems.Bands.InteractionGain.Interpolate(lattice(timeUs) * experiment.DepthEr) : 1, lattice);
        yield return WithLaw(experiment.PlainLatticeAt);

        // With S free, the start decides the optimum. A late rise leaves the phase least time to drift, a short one excites the bands.
        for (double riseUs = knots.DurationUs; goal.ShapesLattice && riseUs > 8 * knots.IntervalUs; riseUs /= 1.25)
        {
            yield return WithLaw(timeUs => Math.Pow(double.SinPi(Math.Max(1 - ((knots.DurationUs - timeUs) / riseUs), 0) / 2), 2));
        }
    }
}
