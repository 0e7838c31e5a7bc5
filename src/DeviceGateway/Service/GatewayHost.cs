using System.Buffers;
using System.Net.Sockets;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Options;
using Bridge.Waveforms;
using Microsoft.AspNetCore.Builder;

namespace Bridge.DeviceGateway.Service;

/// <summary>A running gateway with its gRPC server. Disposing it aborts any shot and makes the outputs safe.</summary>
internal sealed class GatewayHost : IAsyncDisposable
{
    private const int LeastThreads = 64;

    private WebApplication? _server;
    private MqttConnection? _interlockLink;

    private GatewayHost(Gateway core) => Core = core;

    /// <summary>For callers in this process, such as the console.</summary>
    public Gateway Core { get; }

    /// <summary>With the port that was really bound.</summary>
    public string Url => _server?.Urls.First() ?? throw new ObjectDisposedException(nameof(GatewayHost));

    /// <summary>Returns when each output is safe or unknown. An instrument that is absent does not stop it.</summary>
    public static async Task<GatewayHost> StartAsync(GatewayOptions options, CancellationToken cancellation = default)
    {
        // A hung disk blocks every thread that touches the journal, and going safe must still find one.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, LeastThreads), completions);

        options = options with
        {
            Drivers = options.Drivers with { MqttAccess = options.Drivers.MqttAccess ?? MqttAccess.Load(options.Apparatus.Mqtt) },
        };
        var host = new GatewayHost(new Gateway(options));
        try
        {
            // The port comes first: a gateway that is started twice by mistake must not touch the first one's instruments.
            await host.ListenAsync(options, cancellation);
            host.FollowInterlock(options);
            await host.Core.StartAsync();
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Core.StopAsync();
        if (Interlocked.Exchange(ref _interlockLink, null) is { } link)
        {
            await link.DisposeAsync();
        }

        if (Interlocked.Exchange(ref _server, null) is { } server)
        {
            await server.StopAsync();
            await server.DisposeAsync();
        }

        await Core.DisposeAsync();
    }

    private void FollowInterlock(GatewayOptions options)
    {
        if (options.Apparatus.Interlock is { } settings && Core.Interlock is { } interlock)
        {
            var address = (MqttAddress)LinkAddress.Parse(settings.Link.OriginalString);
            _interlockLink = new MqttConnection(
                address, options.Drivers, [address.Topic], message => interlock.Hear(message.Payload.ToArray(), message.Retain));
        }
    }

    private async Task ListenAsync(GatewayOptions options, CancellationToken cancellation)
    {
        _server = GrpcServer.Build(Core, options.Listen);
        try
        {
            await _server.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string cause = error.GetBaseException().Message;
            throw new InputException(
                $"Cannot listen at {options.Listen.EndPoint} ({cause}). Stop what uses it, or choose another with `Listen`.", error);
        }
    }
}
