namespace Bridge.Optimizer;

/// <summary>Why the solver stopped.</summary>
public enum StopReason
{
    /// <summary>It has not: the result is one on the way.</summary>
    Running,

    /// <summary>The last iterations gained less than the tolerance.</summary>
    Converged,

    /// <summary>The cost reached its target.</summary>
    TargetReached,

    /// <summary>The iterations were used up.</summary>
    IterationLimit,

    /// <summary>No step, however short, lowered the cost.</summary>
    NoDescent,

    /// <summary>It was asked to.</summary>
    Cancelled,
}
