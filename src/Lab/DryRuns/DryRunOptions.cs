using Bridge.Apparatus;

namespace Bridge.Lab;

/// <summary>How a dry run differs from a faithful one.</summary>
public sealed class DryRunOptions
{
    /// <summary>What the simulated hardware really is, where that differs from the apparatus that the gateway believes in.</summary>
    public ApparatusSettings? Truth { get; init; }

    /// <summary>Sends the waveform with no correction for lag, eddy currents or delay.</summary>
    public bool NoCompensation { get; init; }
}
