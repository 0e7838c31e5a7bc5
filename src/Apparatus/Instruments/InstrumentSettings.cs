namespace Bridge.Apparatus.Instruments;

/// <summary>Where an instrument is, and what its output may do.</summary>
internal sealed record InstrumentSettings(LinkAddress Link, OutputLimits Limits)
{
    /// <summary>Counted from 1.</summary>
    public int Channel { get; init; } = 1;

    /// <summary>For an RF source.</summary>
    public double CarrierMhz { get; init; }
}
