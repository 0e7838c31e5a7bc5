using System.Net;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Security;

/// <summary>Where a server may listen. Off loopback that takes TLS and a token.</summary>
internal sealed record ListenAddress
{
    private ListenAddress(IPEndPoint endPoint, Credentials? credentials) => (EndPoint, Credentials) = (endPoint, credentials);

    /// <summary>Plain HTTP on loopback, at a port that the system picks.</summary>
    public static ListenAddress AnyLoopbackPort { get; } = new(new IPEndPoint(IPAddress.Loopback, 0), null);

    public IPEndPoint EndPoint { get; }

    /// <summary>When present, the server speaks TLS and asks for the token.</summary>
    public Credentials? Credentials { get; }

    /// <summary>Opens no socket, and looks up no name.</summary>
    public static ListenAddress Parse(string url, Credentials? credentials)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https") || uri.PathAndQuery != "/")
        {
            throw new InputException($"Cannot listen at {Spelling.Quote(url)}. Write it as http://127.0.0.1:PORT or https://ADDRESS:PORT.");
        }

        var address = uri.Host == "localhost" ? IPAddress.Loopback
            : IPAddress.TryParse(uri.DnsSafeHost, out var parsed) ? parsed
            : throw new InputException($"Cannot listen at {Spelling.Quote(url)}. Give an IP address or localhost, not a host name.");
        string? complaint = (uri.Scheme, credentials) switch
        {
            ("https", null) => "https needs a certificate and a token. Make them with 'becbridge credentials', and give `Credentials`.",
            ("http", _) when !IPAddress.IsLoopback(address) =>
                "off loopback the gateway needs TLS and a token. Make them with 'becbridge credentials', give `Credentials`, and use https.",
            ("http", not null) => "the token would travel unencrypted. Use https.",
            _ => null,
        };
        return complaint is null
            ? new ListenAddress(new IPEndPoint(address, uri.Port), credentials)
            : throw new InputException($"Cannot listen at {url}: {complaint}");
    }
}
