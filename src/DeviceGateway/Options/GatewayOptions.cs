using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Registry;
using Bridge.DeviceGateway.Security;
using Bridge.Protos.V1;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bridge.DeviceGateway.Options;

/// <summary>What a gateway is handed from outside.</summary>
internal sealed record GatewayOptions(ApparatusSettings Apparatus)
{
    public ListenAddress Listen { get; init; } = ListenAddress.AnyLoopbackPort;

    /// <summary>Null keeps the journal in memory.</summary>
    public string? JournalPath { get; init; }

    /// <summary>Follows the file that the apparatus came from. Nothing is armed while that says something else.</summary>
    public ApparatusWatch? ApparatusWatch { get; init; }

    /// <summary>What a second gateway is told. By default it names journal and computer, which a restarted gateway keeps.</summary>
    public string? Name { get; init; }

    /// <summary>Where the gateways and agents of this computer claim their instruments. Null claims none.</summary>
    public string? ClaimFolder { get; init; } = InstrumentClaim.SharedFolder;

    /// <summary>How long an instrument may say nothing from arming on, in the links' time. May be infinite.</summary>
    public TimeSpan ArmedSilence { get; init; } = TimeSpan.FromSeconds(Apparatus.Shot.SilenceS);

    /// <summary>Where an imaging program drops measurements.</summary>
    public string? MeasurementFolder { get; init; }

    /// <summary>A label for clients and the journal. The gateway acts no differently for it.</summary>
    public bool Simulated { get; init; }

    /// <summary>For leases, time-outs, polling and time stamps.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The drivers' links and time-outs. Its clock is the hardware's, in which outputs warm up, settle and play.</summary>
    public DriverContext Drivers { get; init; } = new();

    /// <summary>How often idle instruments are asked for a sign of life, and unknown outputs made safe. May be infinite.</summary>
    public TimeSpan ProbeInterval { get; init; } = TimeSpan.FromSeconds(2);

    public Func<DeviceBinding, DriverContext, IInstrument> OpenInstrument { get; init; } =
        (device, context) => DriverRegistry.Open(device.Driver, device.Instrument, context);

    /// <summary>Handed a way to read the status just before the first instrument is touched, for a process that is ended by force.</summary>
    public Action<Func<GatewayStatus>>? Starting { get; init; }

    public ILoggerFactory Logging { get; init; } = NullLoggerFactory.Instance;
}
