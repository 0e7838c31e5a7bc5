using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer;

/// <summary>What to solve. The cost is the mean of the members' objectives.</summary>
public sealed class ControlProblem
{
    /// <summary>A problem with one system.</summary>
    /// <param name="system">What is steered.</param>
    /// <param name="objective">What is wanted of it.</param>
    /// <param name="duration">T, in the system's unit of time.</param>
    /// <param name="controls">The controls, in the order in which the system numbers them.</param>
    public ControlProblem(IControlledSystem system, IObjective objective, double duration, params IEnumerable<Control> controls)
        : this([new EnsembleMember(system, objective)], duration, controls)
    {
    }

    /// <summary>A problem whose controls must suit several systems.</summary>
    /// <param name="ensemble">The systems and their objectives.</param>
    /// <param name="duration">T, in the systems' unit of time.</param>
    /// <param name="controls">The controls, in the order in which the systems number them.</param>
    public ControlProblem(IEnumerable<EnsembleMember> ensemble, double duration, params IEnumerable<Control> controls)
    {
        Ensemble = [.. ensemble];
        Duration = duration;
        Controls = [.. controls];
    }

    /// <summary>The systems and their objectives.</summary>
    public IReadOnlyList<EnsembleMember> Ensemble { get; }

    /// <summary>T.</summary>
    public double Duration { get; }

    /// <summary>The controls.</summary>
    public IReadOnlyList<Control> Controls { get; }

    /// <summary>How the controls' values fill the time.</summary>
    public Interpolation Interpolation { get; init; }

    internal IReadOnlyList<IPenalty> Penalties { get; init; } = [];
}
