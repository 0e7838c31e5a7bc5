using Bridge.Optimizer.Solving;
using Bridge.Physics.Propagation;

namespace Bridge.Optimizer.Ramps;

/// <summary>Where a search stands. It is all that is needed to go on.</summary>
/// <param name="Solver">The state of the stage under way.</param>
/// <param name="EarlierIterations">The iterations of the stages before it.</param>
/// <param name="Resolution">That of the full equation, or null during the lowest-band stage.</param>
/// <param name="Patience">The iterations over which the stage must stop gaining.</param>
internal sealed record RampCheckpoint(SolverState Solver, int EarlierIterations, Resolution? Resolution = null, int Patience = 10)
{
    public int Iterations => EarlierIterations + Solver.Iterations;

    /// <summary>Set by a <see cref="MappedSearch"/>.</summary>
    public Round? Round { get; init; }
}

/// <summary>What a round of a <see cref="MappedSearch"/> starts from.</summary>
/// <param name="Number">Counted from 0.</param>
/// <param name="Anchor">The ramp to which its sketch is fitted.</param>
/// <param name="Best">The best ramp that the full equation judged before this round. Empty if it has judged none.</param>
/// <param name="History">The lowest judged cost, each time that it fell.</param>
internal sealed record Round(int Number, double[] Anchor, double[] Best, double[] History);
