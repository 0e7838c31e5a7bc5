using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Security;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bridge.DeviceGateway;

/// <summary>What a gateway is handed from outside.</summary>
internal sealed record GatewayOptions(Apparatus Apparatus)
{
    public ListenAddress Listen { get; init; } = ListenAddress.AnyLoopbackPort;

    /// <summary>Null keeps the journal in memory.</summary>
    public string? JournalPath { get; init; }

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

    public ILoggerFactory Logging { get; init; } = NullLoggerFactory.Instance;
}
