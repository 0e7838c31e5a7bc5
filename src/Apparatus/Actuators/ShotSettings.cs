namespace Bridge.Apparatus.Actuators;

/// <summary>What follows the ramp and its hold.</summary>
internal enum ShotEnding
{
    /// <summary>Smoothly back to the first row.</summary>
    Return,

    /// <summary>Lattice off at once, and the coil down as fast as its limits allow.</summary>
    Release,

    /// <summary>Stay at the last row.</summary>
    Hold,
}

/// <summary>How a shot starts and ends.</summary>
internal sealed record ShotSettings
{
    /// <summary>The lab's sequencer sends the edge. Otherwise the coil generator is fired, and starts the lattice driver.</summary>
    public bool ExternalTrigger { get; init; }

    public bool RisingEdge { get; init; }

    public double TriggerTimeoutS { get; init; } = 60;

    public double HoldMs { get; init; }

    public ShotEnding End { get; init; }

    public double ReturnMs { get; init; } = 2;

    /// <summary>How long a release stays down on an instrument that cannot hold its last sample, and must come back.</summary>
    public double ReleaseMs { get; init; } = 20;

    public double HoldTimeoutS { get; init; } = 10;

    /// <summary>How long an instrument may fail to answer from arming on, before the shot is stopped.</summary>
    public double SilenceS { get; init; } = 1;
}
