using System.Net;
using Bridge.DeviceGateway.Security;
using Bridge.Lab;
using Bridge.Physics;

namespace Bridge.WebConsole;

/// <summary>Serves a gateway's console. Make it before the gateway starts, so that a mistake shows before any instrument is touched.</summary>
public sealed class ConsoleServer : IAsyncDisposable
{
    private readonly GatewayServer _gateway;
    private readonly ConsoleOptions _options;
    private ConsoleHost? _host;

    /// <summary>Checks the address, and serves nothing yet.</summary>
    /// <param name="gateway">The gateway, whose credentials the console shares.</param>
    /// <param name="url">Where to serve. By default at the port after the gateway's.</param>
    /// <param name="experiment">The cloud for dry runs. By default that of a simulated gateway.</param>
    /// <param name="reword">Rewrites the message of a refusal, which names options by their properties, before the page shows it.</param>
    public ConsoleServer(GatewayServer gateway, string? url = null, Experiment? experiment = null, Func<string, string>? reword = null)
    {
        var grpc = gateway.Listen.EndPoint;
        var credentials = gateway.Listen.Credentials;
        var beside = new IPEndPoint(grpc.Address, grpc.Port is 0 or IPEndPoint.MaxPort ? 0 : grpc.Port + 1);
        _gateway = gateway;
        _options = new ConsoleOptions(gateway.Apparatus)
        {
            Listen = ListenAddress.Parse(url ?? $"{(credentials is null ? "http" : "https")}://{beside}", credentials),
            Experiment = experiment ?? gateway.SimulatedCloud,
            Reword = reword ?? (message => message),
        };
    }

    /// <summary>Starts once the gateway has, and gives the URL with the port that was really bound.</summary>
    public async Task<string> StartAsync(CancellationToken cancellation = default)
    {
        _host = await ConsoleHost.StartAsync(_gateway.Host.Core, _options, cancellation);
        return _host.Url;
    }

    /// <summary>Stops serving. The gateway goes on.</summary>
    public ValueTask DisposeAsync() => Interlocked.Exchange(ref _host, null)?.DisposeAsync() ?? ValueTask.CompletedTask;
}
