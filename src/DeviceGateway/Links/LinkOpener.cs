using System.Net.Sockets;
using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Links;

/// <summary>Opens the byte stream behind a serial or TCP address.</summary>
internal static class LinkOpener
{
    public static async Task<Stream> OpenAsync(LinkAddress address, CancellationToken cancellation) => address switch
    {
        SerialAddress serial => SerialLink.Open(serial),
        TcpAddress tcp => await ConnectAsync(tcp, cancellation),
        _ => throw new ArgumentException($"{address} is not a byte stream.", nameof(address)),
    };

    private static async Task<Stream> ConnectAsync(TcpAddress address, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(address.Host, address.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
