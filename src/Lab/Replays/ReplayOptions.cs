using Bridge.Apparatus;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>What each replayed waveform must meet, besides the hardware's limits, and how the replay is run.</summary>
public sealed class ReplayOptions
{
    /// <summary>The largest phase_spread that passes.</summary>
    public required double MaxSpread { get; init; }

    /// <summary>The largest excited_fraction that passes.</summary>
    public double? MaxExcited { get; init; }

    /// <summary>The largest site_spread that passes, for a cloud with radial motion.</summary>
    public double? MaxSiteSpread { get; init; }

    /// <summary>The largest held_phase_spread that passes, for an experiment with a hold.</summary>
    public double? MaxHeldSpread { get; init; }

    /// <summary>The largest held_site_spread that passes, for a cloud with radial motion and a hold.</summary>
    public double? MaxHeldSiteSpread { get; init; }

    /// <summary>A folder of stored codes, to compare with those that are sent.</summary>
    public string? Codes { get; init; }

    /// <summary>Writes the codes to that folder, in place of comparing them.</summary>
    public bool RecordCodes { get; init; }

    /// <summary>Compares a journal's shots with the codes that were sent then.</summary>
    public bool JournalCodes { get; init; }

    /// <summary>A journal's shots to replay, such as "3,7-12". By default all that fired.</summary>
    public string? Shots { get; init; }

    /// <summary>How many to replay at once. By default one more than there are cores.</summary>
    public int? Jobs { get; init; }

    /// <inheritdoc cref="DryRunOptions.Truth"/>
    public ApparatusSettings? Truth { get; init; }

    /// <summary>What the waveform files do not say of themselves.</summary>
    public TableOptions Table { get; init; } = new();
}
