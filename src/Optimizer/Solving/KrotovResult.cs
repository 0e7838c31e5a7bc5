using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;

namespace Bridge.Optimizer;

/// <summary>The controls that the solver has reached, and how it got there.</summary>
public sealed class KrotovResult
{
    private readonly int _controlCount;

    internal KrotovResult(SolverState state, int controlCount, StopReason reason)
    {
        State = state;
        _controlCount = controlCount;
        StopReason = reason;
    }

    /// <summary>The cost of the guess and of each accepted iteration.</summary>
    public IReadOnlyList<double> History => State.History.AsReadOnly();

    /// <summary>The cost of these controls.</summary>
    public double Cost => State.History[^1];

    /// <summary>Why the solver stopped.</summary>
    public StopReason StopReason { get; }

    internal SolverState State { get; }

    /// <summary>Returns a copy of one control's values.</summary>
    /// <param name="control">The control's index in the problem.</param>
    public double[] ValuesOf(int control)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(control);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(control, _controlCount);
        return new ControlColumn(State.Values, control, _controlCount).ToArray();
    }
}
