using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer;

/// <summary>One of the systems that share the controls. Members run on different cores, so each needs a system of its own.</summary>
/// <param name="system">What is steered.</param>
/// <param name="objective">What is wanted of it.</param>
public sealed class EnsembleMember(IControlledSystem system, IObjective objective)
{
    /// <summary>What is steered.</summary>
    public IControlledSystem System { get; } = system;

    /// <summary>What is wanted of it.</summary>
    public IObjective Objective { get; } = objective;

    /// <summary>A further cost, of what the system does after T.</summary>
    internal Hold? Hold { get; init; }
}
