namespace Bridge.Apparatus.Actuators;

/// <summary>What the coil's and the lattice's instruments have in common.</summary>
internal abstract record DeviceSettings
{
    /// <summary>"coil" or "lattice": the table in the apparatus file.</summary>
    public abstract string Name { get; }

    public required string Driver { get; init; }

    public required Uri Link { get; init; }

    public int Channel { get; init; } = 1;

    public required double SampleUs { get; init; }

    /// <summary>How long after the instrument's own clock the output takes effect.</summary>
    public double DelayUs { get; init; }

    /// <summary>The time constant with which the current or the depth follows its command.</summary>
    public double LagUs { get; init; }
}
