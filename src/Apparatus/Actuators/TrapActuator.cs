namespace Bridge.Apparatus.Actuators;

/// <summary>An actuator that sets the trap's strength K.</summary>
internal abstract record TrapActuator : Actuator
{
    /// <summary>The key that ties its command to the trap's frequency.</summary>
    public abstract string ScaleKey { get; }

    /// <summary>How plots call its command.</summary>
    public abstract CommandLabels Labels { get; }

    /// <summary>The same actuator with other values of its <see cref="Actuator.FittedFigures"/>.</summary>
    public abstract TrapActuator WithFigures(ReadOnlySpan<double> values);

    /// <summary>The same actuator with only a share of what limits its speed, for ramps that must leave room for an error.</summary>
    public abstract TrapActuator Slowed(double share);
}

/// <summary>The words for a plot of an actuator's command.</summary>
/// <param name="Id">A short name for the plot.</param>
/// <param name="Title">Such as "Command to the coil's supply".</param>
/// <param name="Quantity">Such as "Current".</param>
/// <param name="MaxKey">The key of the largest command.</param>
/// <param name="Max">Its value.</param>
internal sealed record CommandLabels(string Id, string Title, string Quantity, string MaxKey, double Max);
