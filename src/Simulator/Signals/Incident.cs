namespace Bridge.Simulator.Signals;

/// <summary>What can go wrong on the bench.</summary>
internal enum IncidentKind
{
    /// <summary>The supply was asked for a current outside its limits.</summary>
    CoilCurrent,

    /// <summary>The supply ran out of voltage.</summary>
    SupplyVoltage,

    /// <summary>The lattice was driven beyond its limit.</summary>
    LatticeDepth,

    /// <summary>An instrument answered with an error, or queued one.</summary>
    RejectedCommand,

    /// <summary>An output is on and repeats its waveform without a trigger.</summary>
    FreeRunning,

    /// <summary>A generator that expects a 50 ohm load drives a high-impedance input.</summary>
    DoubledVoltage,

    /// <summary>A burst ended far from its first point, to which the output jumps.</summary>
    SnapBack,

    /// <summary>An output that was on dropped out for a moment.</summary>
    Dropout,

    /// <summary>A table started before the RF amplifier was warm.</summary>
    ColdAmplifier,

    /// <summary>A step was shorter than the instrument can play, and was lengthened without a word.</summary>
    StretchedStep,
}

/// <summary>Something that the bench saw, whether or not its user can.</summary>
internal sealed record Incident(long TimeNs, IncidentKind Kind, string Text)
{
    public bool BreaksLimit => Kind is IncidentKind.CoilCurrent or IncidentKind.SupplyVoltage or IncidentKind.LatticeDepth;
}
