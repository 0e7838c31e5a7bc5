using Bridge.DeviceGateway.Client;

namespace Bridge.Lab;

/// <summary>Where a running gateway is found.</summary>
/// <param name="url">Such as <see cref="DefaultUrl"/>.</param>
public sealed class GatewayAddress(string url)
{
    /// <summary>Where a gateway listens unless it is told otherwise.</summary>
    public const string DefaultUrl = "http://127.0.0.1:50051";

    /// <summary>For https: a folder with the gateway's certificate and token.</summary>
    public string? Credentials { get; init; }

    /// <summary>Who holds the lease, as other clients see it.</summary>
    internal static string Owner(string workflow) => $"{workflow} ({Environment.UserName} on {Environment.MachineName})";

    internal GatewayClient Connect() => new(url, Credentials is null ? null : DeviceGateway.Security.Credentials.Load(Credentials));
}
