using System.Security.Cryptography;
using Google.Protobuf;

namespace Bridge.DeviceGateway.Journal;

/// <summary>A request's id, and a digest of what it asked for, which tells a repeat from another request with the same id.</summary>
internal sealed record RequestStamp(string Id, string Fingerprint)
{
    public static RequestStamp Of(string id, IMessage content) =>
        new(id, $"{content.Descriptor.Name} {Convert.ToHexStringLower(SHA256.HashData(content.ToByteArray()))}");
}
