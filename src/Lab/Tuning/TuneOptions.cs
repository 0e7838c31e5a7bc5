using Bridge.Apparatus;

namespace Bridge.Lab;

/// <summary>Where and how long to tune. Give either <see cref="Gateway"/> or <see cref="Truth"/>.</summary>
public sealed class TuneOptions
{
    /// <summary>The most shots to fire, counting those before a resumption.</summary>
    public required int Shots { get; init; }

    /// <summary>The folder for waveform.csv and apparatus.toml, and for the journal of a simulated bench. Null writes nothing.</summary>
    public string? Out { get; init; }

    /// <summary>The gateway that fires real shots.</summary>
    public GatewayAddress? Gateway { get; init; }

    /// <summary>Tunes on a simulated bench that really is this apparatus.</summary>
    public ApparatusSettings? Truth { get; init; }

    /// <summary>Of the simulated camera's noise.</summary>
    public int Seed { get; init; }

    /// <summary>The ramp to start from. Without it, one is optimised for the apparatus file.</summary>
    public WaveformSource? Start { get; init; }

    /// <summary>How long to wait for each image. By default 60.</summary>
    public double? MeasurementTimeoutS { get; init; }

    /// <summary>Goes on from this tuning's shots in the gateway's journal.</summary>
    public bool Resume { get; init; }
}
