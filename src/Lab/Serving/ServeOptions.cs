using Bridge.Apparatus;
using Bridge.Physics;
using Microsoft.Extensions.Logging;

namespace Bridge.Lab;

/// <summary>How a gateway is run.</summary>
public sealed class ServeOptions
{
    /// <summary>The journal of shots, which is made if need be.</summary>
    public required string Journal { get; init; }

    /// <summary>Where to listen. Port 0 picks a free one. Off loopback it takes https and <see cref="Credentials"/>.</summary>
    public string Listen { get; init; } = GatewayAddress.DefaultUrl;

    /// <summary>The folder that <c>Workflows.MakeCredentials</c> made.</summary>
    public string? Credentials { get; init; }

    /// <summary>A folder in which the imaging program drops each shot's measurement.</summary>
    public string? Measurements { get; init; }

    /// <summary>Takes the gateway's log. A log that blocks or fails never holds up a shot.</summary>
    public ILoggerFactory? Logging { get; init; }

    /// <summary>Runs on simulated hardware with this cloud, and opens none of the apparatus file's links.</summary>
    public Experiment? Simulate { get; init; }

    /// <inheritdoc cref="DryRunOptions.Truth"/>
    public ApparatusSettings? Truth { get; init; }

    /// <summary>Of the simulated camera's noise.</summary>
    public int? Seed { get; init; }

    /// <summary>The simulated camera's noise, as a share of the peak. By default 0.01.</summary>
    public double? Noise { get; init; }

    /// <summary>The simulated atom number's rms change from shot to shot. By default 0.05.</summary>
    public double? AtomSpread { get; init; }
}
