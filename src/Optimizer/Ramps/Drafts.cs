using Bridge.Numerics.Threading;
using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Runs;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// Finds a ramp to start from. The scaling equations bring each guess to rest in milliseconds, but have many such solutions and
/// cannot tell which of them bends the cloud out of shape. So a few iterations on the lowest band choose between them.
/// </summary>
internal sealed class Drafts(RampSetup setup, CancellationToken cancellation)
{
    private const int ShapeIterations = 400;
    private const int TrialIterations = 5;

    /// <summary>A draft that needs this many times the grid of the gentlest throws the cloud about, and is not tried.</summary>
    private const double MaxWorkRatio = 1.7;

    /// <summary>The plain rise, late rises of about T, T/2 and T/4, and perhaps some of the latest.</summary>
    private IReadOnlyList<RampTable> Guesses =>
    [
        .. setup.Candidates
            .Where((_, index) => index is 0 or 1 or 4 or 7 || (setup.MayRiseSuddenly && setup.Candidates.Count - index is 1 or 3 or 5))
            .DistinctBy(ramp => ramp.Values.Sum()),
    ];

    /// <param name="given">The one guess to start from. By default several are tried.</param>
    /// <returns>The controls, with what the solver has learnt of the cost's curvature.</returns>
    public SolverState Best(RampTable? given = null)
    {
        var guesses = given is null ? Guesses : [given];
        var drafts = new SolverState?[guesses.Count];
        Cores.ForEach(drafts.Length, index => drafts[index] = BringToRest(guesses[index]));
        SolverState[] usable = [.. drafts.OfType<SolverState>()];
        if (usable.Length == 0)
        {
            return new SolverState(guesses[0].Values, []);
        }

        double leastCost = usable.Min(draft => draft.History[^1]);
        var good = usable.Where(draft => draft.History[^1] < (3 * leastCost) + 1e-3).Select(draft => (Draft: draft, Work: WorkOf(draft))).ToList();
        double leastWork = good.Min(each => each.Work);
        SolverState[] trials = [.. good.Where(each => each.Work <= MaxWorkRatio * leastWork).Select(each => each.Draft)];
        double[] costs = new double[trials.Length];
        Cores.ForEach(trials.Length > 1 ? trials.Length : 0, index => (trials[index], costs[index]) = Try(trials[index]));
        return trials[Array.IndexOf(costs, costs.Min())].Restarted();
    }

    /// <summary>Null if the scaling equations cannot follow the guess, or the hardware cannot play what they make of it.</summary>
    private SolverState? BringToRest(RampTable guess)
    {
        // Asking the hardware's planner would take far longer than a step here, so only the result is put to it.
        var problem = setup.Problems.OnShape(guess, setup.Barrier is { } barrier ? barrier with { FindProblem = _ => null } : null);
        if (!double.IsFinite(Solver.CostOfGuess(problem)))
        {
            return null;
        }

        var draft = Solve(problem, new SolverState(guess.Values, []) { PolishStart = 0 }, ShapeIterations);
        return setup.Barrier?.FindProblem(new RampTable(draft.Values)) is null ? draft : null;
    }

    private (SolverState State, double Cost) Try(SolverState draft)
    {
        var tried = Solve(new BandSketch(setup, new RampTable(draft.Values), cancellation).Problem(null), draft.Restarted(), TrialIterations);
        if (!setup.MayRiseSuddenly)
        {
            return (tried, tried.History[^1]);
        }

        // The lowest band cannot weigh a sudden rise against a slow one.
        var waveform = setup.ToWaveform(new RampTable(tried.Values));
        var played = setup.Simulation.RunOnce(waveform, new SimulationOptions { PrefersOneRun = true }, cancellation);
        return (tried, setup.CostOf(played.Figures));
    }

    private double WorkOf(SolverState draft)
    {
        var trial = setup.TrialOf(setup.ToWaveform(new RampTable(draft.Values)));
        var sizes = FittedGrid.Choose(trial, FittedGrid.Rough);
        return sizes.Sites * sizes.Across.Rows / sizes.MaxBlock;
    }

    private SolverState Solve(ControlProblem problem, SolverState start, int iterations)
    {
        var options = new KrotovOptions { MaxIterations = iterations, Polish = true, Tolerance = 1e-2, LeastGain = 1e-7 };
        var result = new Solver(problem, options, start).Run(cancellation);
        cancellation.ThrowIfCancellationRequested();
        return result.State;
    }
}
