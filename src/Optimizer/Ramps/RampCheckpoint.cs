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
}
