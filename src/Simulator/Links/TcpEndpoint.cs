using System.Net;
using System.Net.Sockets;
using Bridge.Simulator.Instruments;

namespace Bridge.Simulator.Links;

/// <summary>An emulator on a loopback TCP port. While unplugged it keeps the port, and hangs up on every caller.</summary>
internal sealed class TcpEndpoint : Endpoint
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stopping = new();
    private readonly HashSet<Socket> _clients = [];
    private bool _plugged = true;

    public TcpEndpoint(Emulator emulator, Func<Stream, Stream>? wire)
        : base(emulator, wire)
    {
        _listener.Start();
        Link = new Uri($"tcp://{_listener.LocalEndpoint}");
        _ = AcceptAsync(_stopping.Token);
    }

    public override Uri Link { get; }

    public override void Unplug()
    {
        lock (_clients)
        {
            _plugged = false;
            foreach (Socket client in _clients)
            {
                client.Dispose();
            }
        }
    }

    public override void Plug()
    {
        lock (_clients)
        {
            _plugged = true;
        }
    }

    public override void Dispose()
    {
        _stopping.Cancel();
        Unplug();
        _listener.Dispose();
    }

    private async Task AcceptAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                Admit(await _listener.AcceptSocketAsync(stopping), stopping);
            }
            catch (Exception error) when (error is SocketException or IOException or OperationCanceledException or InvalidOperationException)
            {
                // A caller that hung up at once, or the end.
            }
        }
    }

    private void Admit(Socket client, CancellationToken stopping)
    {
        void HangUp()
        {
            lock (_clients)
            {
                _clients.Remove(client);
                client.Dispose();
            }
        }

        lock (_clients)
        {
            if (!_plugged)
            {
                HangUp();
                return;
            }

            client.NoDelay = true;
            Serve(new NetworkStream(client), HangUp, stopping);
            _clients.Add(client);
        }
    }
}
