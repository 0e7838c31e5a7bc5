using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Links;

/// <summary>The paths of the files that stand for a link.</summary>
internal static class ClaimNames
{
    private static readonly TimeSpan LongestLookUp = TimeSpan.FromSeconds(1);

    /// <summary>
    /// One for the link as it is written, and one for where it leads now, if that differs. Two files may name one instrument in
    /// two ways; and one name leads elsewhere when an adapter is plugged in again, or a host gets a new address.
    /// </summary>
    public static string[] Of(string folder, LinkAddress link) =>
    [
        .. ((string[])[Place(link, Path.GetFullPath, host => host.ToLowerInvariant()), Place(link, RealPath.Of, OneName)])
            .Distinct()
            .Select(place => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(place)), 0, 12))
            .Select(digest => Path.Combine(folder, $"becbridge-{digest}")),
    ];

    private static string Place(LinkAddress link, Func<string, string> device, Func<string, string> host) => link switch
    {
        SerialAddress serial => serial.Port.StartsWith('/') ? device(serial.Port) : serial.Port.ToUpperInvariant(),
        TcpAddress tcp => $"{host(tcp.Host)}:{tcp.Port}",
        MqttAddress mqtt => $"{host(mqtt.Host)}:{mqtt.Port}/{mqtt.Topic}",
        _ => $"{link}",
    };

    private static string OneName(string host)
    {
        try
        {
            IPAddress[] addresses = IPAddress.TryParse(host, out var literal)
                ? [literal]
                : Dns.GetHostAddressesAsync(host).WaitAsync(LongestLookUp).GetAwaiter().GetResult();
            var first = addresses.OrderBy(address => address.AddressFamily).ThenBy(address => $"{address}").First();
            return $"{(first.Equals(IPAddress.IPv6Loopback) ? IPAddress.Loopback : first)}";
        }
        catch (Exception error) when (error is SocketException or TimeoutException or InvalidOperationException)
        {
            return host.ToLowerInvariant();
        }
    }
}
