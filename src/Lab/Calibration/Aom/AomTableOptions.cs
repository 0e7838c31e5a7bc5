using Bridge.Waveforms;

namespace Bridge.Lab.Calibration;

/// <summary>What the user says of a table of power against drive.</summary>
internal sealed record AomTableOptions
{
    public TableOptions Table { get; init; } = new();

    /// <summary>The power's column, by heading or number.</summary>
    public string? Power { get; init; }

    /// <summary>"sine", "table", or null for the sin² law where it fits as well as a table.</summary>
    public string? Model { get; init; }

    /// <summary>Amplitude words or volts for each unit of the drive's column, or at 0 dB if that is in decibels.</summary>
    public double? DriveScale { get; init; }

    /// <summary>The lattice's depth at the table's highest power.</summary>
    public double? PeakDepthEr { get; init; }
}
