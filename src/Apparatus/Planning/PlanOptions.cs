namespace Bridge.Apparatus.Planning;

/// <summary>How to play a waveform. What is null comes from the apparatus file.</summary>
internal sealed record PlanOptions
{
    public ShotEnding? End { get; init; }

    public double? HoldMs { get; init; }

    /// <summary>No correction for lag, eddy currents or delay. The calibrations and the limits still apply.</summary>
    public bool Uncompensated { get; init; }
}
