using System.Security.Cryptography;

namespace Bridge.DeviceGateway.Leases;

/// <summary>One client's right to play shots.</summary>
internal sealed class Lease(string requestId, string owner, TimeSpan duration)
{
    private volatile bool _ended;

    public string Id { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public string RequestId => requestId;

    public string Owner => owner;

    public TimeSpan Duration => duration;

    public bool HasEnded => _ended;

    public void End() => _ended = true;
}
