namespace Bridge.Optimizer;

/// <summary>One of the equal intervals of time, across which each control is a straight line.</summary>
/// <param name="startTime">When it starts.</param>
/// <param name="duration">How long it lasts.</param>
/// <param name="atStart">Each control's value at its start.</param>
/// <param name="atEnd">Each control's value at its end.</param>
public readonly ref struct ControlInterval(double startTime, double duration, ReadOnlySpan<double> atStart, ReadOnlySpan<double> atEnd)
{
    /// <summary>When it starts.</summary>
    public double StartTime { get; } = startTime;

    /// <summary>How long it lasts.</summary>
    public double Duration { get; } = duration;

    /// <summary>Each control's value at its start.</summary>
    public ReadOnlySpan<double> AtStart { get; } = atStart;

    /// <summary>Each control's value at its end. For <see cref="Interpolation.Steps"/> it is that at the start.</summary>
    public ReadOnlySpan<double> AtEnd { get; } = atEnd;

    /// <summary>A control's value part of the way through.</summary>
    /// <param name="control">The control's index.</param>
    /// <param name="fraction">From 0 at the start to 1 at the end.</param>
    public double At(int control, double fraction) => AtStart[control] + (fraction * (AtEnd[control] - AtStart[control]));
}
