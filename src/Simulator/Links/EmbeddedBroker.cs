using System.Net;
using MQTTnet.Server;

namespace Bridge.Simulator.Links;

/// <summary>An MQTT broker on a loopback port that the system picks. It keeps that port over a restart.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private MqttServer? _server;

    private EmbeddedBroker()
    {
    }

    public int Port { get; private set; }

    /// <summary>The running server, whose events let a test watch or disturb the traffic. A restart makes a new one.</summary>
    public MqttServer Server => _server ?? throw new InvalidOperationException("The broker is stopped.");

    public static async Task<EmbeddedBroker> StartAsync()
    {
        var broker = new EmbeddedBroker();
        await broker.RestartAsync();
        return broker;
    }

    /// <summary>The link to a topic on this broker.</summary>
    public Uri Link(string topic) => new($"mqtt://127.0.0.1:{Port}/{topic.TrimStart('/')}");

    /// <summary>Starts afresh: sessions and retained messages are lost.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(Port)
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .Build();
        _server = new MqttServerFactory().CreateMqttServer(options);
        await _server.StartAsync();
        Port = options.DefaultEndpointOptions.Port;
    }

    public async Task StopAsync()
    {
        if (Interlocked.Exchange(ref _server, null) is { } server)
        {
            await server.StopAsync();
            server.Dispose();
        }
    }

    public async ValueTask DisposeAsync() => await StopAsync();
}
