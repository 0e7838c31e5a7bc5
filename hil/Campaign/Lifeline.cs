using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using Bridge.Hil.Fixtures;

namespace Bridge.Hil.Campaign;

/// <summary>
/// Every connection of one gateway or agent, so that it can be killed within the process: from <see cref="Mute"/> on it neither
/// speaks nor hears, and at <see cref="Cut"/> its connections close as the system would close them, with no goodbye.
/// </summary>
internal sealed class Lifeline : IDisposable
{
    private readonly TcpListener _relay = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Stream, bool> _open = [];
    private volatile bool _muted;

    public Lifeline(int brokerPort)
    {
        _relay.Start();
        _ = RelayAsync(brokerPort);
    }

    /// <summary>The port that leads to the broker.</summary>
    public int BrokerPort => ((IPEndPoint)_relay.LocalEndpoint).Port;

    public async Task<Stream> OpenAsync(LinkAddress address, CancellationToken cancellation) =>
        Hold(_muted ? throw new IOException("Killed.") : await LinkOpener.OpenAsync(address, cancellation));

    public void Mute() => _muted = true;

    public void Cut()
    {
        _muted = true;
        foreach (Stream stream in _open.Keys)
        {
            stream.Dispose();
        }
    }

    /// <summary>Call it only when the victim is gone, which could otherwise find someone else at the relay's port.</summary>
    public void Dispose()
    {
        Cut();
        _relay.Dispose();
    }

    private MutableStream Hold(Stream stream)
    {
        _open[stream] = true;
        if (_muted)
        {
            stream.Dispose();
        }

        return new MutableStream(stream, this);
    }

    private async Task RelayAsync(int brokerPort)
    {
        while (true)
        {
            _ = JoinAsync(await _relay.AcceptTcpClientAsync(), brokerPort);
        }
    }

    private async Task JoinAsync(TcpClient caller, int brokerPort)
    {
        using (caller)
        using (var broker = new TcpClient { NoDelay = caller.NoDelay = true })
        {
            await using Stream near = Hold(caller.GetStream());
            if (!_muted)
            {
                await broker.ConnectAsync(IPAddress.Loopback, brokerPort);
                await Task.WhenAny(near.CopyToAsync(broker.GetStream()), broker.GetStream().CopyToAsync(near));
            }
        }
    }

    private sealed class MutableStream(Stream inner, Lifeline owner) : StreamWrapper(inner)
    {
        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            int count;
            do
            {
                count = await base.ReadAsync(buffer, cancellationToken);
            }
            while (count > 0 && owner._muted);
            return count;
        }

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
            owner._muted ? ValueTask.CompletedTask : base.WriteAsync(buffer, cancellationToken);

        protected override void Dispose(bool disposing)
        {
            owner._open.TryRemove(Inner, out _);
            base.Dispose(disposing);
        }
    }
}
