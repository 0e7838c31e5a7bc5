using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Links;

/// <summary>What a driver is handed from outside.</summary>
internal sealed record DriverContext
{
    /// <summary>The time in which outputs warm up, settle and play. A simulated bench may skip ahead in it.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The time in which replies are late. Apart from <see cref="Clock"/>, since even simulated links take real time.</summary>
    public TimeProvider LinkClock { get; init; } = TimeProvider.System;

    /// <summary>How long an instrument may be silent when a reply is due. Time on a serial wire comes on top.</summary>
    public TimeSpan ReplyTimeout { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>How long making safe waits for a reply, before it sends its commands regardless.</summary>
    public TimeSpan ShortWait { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>How long an MQTT agent may be without a word from the gateway before it goes safe.</summary>
    public TimeSpan SilenceTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Told of each message before it is sent, and of each reply. It must be quick, and must not throw.</summary>
    public Action<Traffic>? Trace { get; init; }

    /// <summary>Told when a reply is overdue, while the driver still waits or asks again. It must be quick, and must not throw.</summary>
    public Action<string>? Overdue { get; init; }

    /// <summary>What an agent calls this gateway. It refuses other names while this one is there.</summary>
    public string? GatewayName { get; init; }

    /// <summary>Credentials and trust for MQTT; by default from the environment.</summary>
    public MqttAccess? MqttAccess { get; init; }

    /// <summary>Opens serial and TCP links.</summary>
    public Func<LinkAddress, CancellationToken, Task<Stream>> OpenLink { get; init; } = LinkOpener.OpenAsync;
}

/// <summary>One message on a link. Binary data are given as their length and checksum; credentials never appear.</summary>
internal readonly record struct Traffic(bool Sent, string Text);
