using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>What the user says of a table of power against drive.</summary>
public sealed class AomTableOptions
{
    /// <summary>What the file does not say of itself.</summary>
    public TableOptions Table { get; init; } = new();

    /// <summary>The power's column, by heading or number.</summary>
    public string? Power { get; init; }

    /// <summary>"sine", "table", or null for the sin² law where it fits as well as a table.</summary>
    public string? Model { get; init; }

    /// <summary>Amplitude words or volts for each unit of the drive's column, or at 0 dB if that is in decibels.</summary>
    public double? DriveScale { get; init; }

    /// <summary>The lattice's depth at the table's highest power.</summary>
    public double? PeakDepthEr { get; init; }

    internal void Check()
    {
        Bounds.Positive.Require(DriveScale, nameof(DriveScale));
        Bounds.Positive.Require(PeakDepthEr, nameof(PeakDepthEr));
        if (Model is not (null or "sine" or "table"))
        {
            throw new InputException($"`{nameof(Model)}` cannot be {Spelling.Quote(Model)}. Use sine or table.");
        }
    }
}
