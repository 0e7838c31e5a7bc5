using System.Buffers;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using MQTTnet;

namespace Bridge.DeviceGateway.Mqtt;

/// <summary>The topics and payloads of docs/mqtt.md.</summary>
internal static class Protocol
{
    public const int Version = 1;
    public const string CodeProperty = "code";

    /// <summary>The fault of a request from another session, or one overtaken by a later request.</summary>
    public const string Stale = "stale";

    /// <summary>The longest name of a gateway. With it a hello still fits the smallest packet.</summary>
    private const int LongestName = 100;

    /// <summary>How often an announcement is sent again until the broker has it, and asked for again while it is missed.</summary>
    public static readonly TimeSpan PresenceRetry = TimeSpan.FromSeconds(1);

    /// <summary>A name cut to size in plain letters. Names that differ stay different.</summary>
    public static string ShortName(string name)
    {
        string plain = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) || " ./:_-".Contains(letter) ? letter : '_'));
        if (plain == name && name.Length <= LongestName)
        {
            return name;
        }

        string digest = $" {Crc32.HashToUInt32(Encoding.UTF8.GetBytes(name)):x8}";
        return plain[..Math.Min(plain.Length, LongestName - digest.Length)] + digest;
    }

    public static string AliveTopic(this MqttAddress address) => $"{address.Topic}/alive";

    public static string RequestTopic(this MqttAddress address) => $"{address.Topic}/request";

    public static string ResponsePrefix(this MqttAddress address) => $"{address.Topic}/response/";

    public static byte[] Write<T>(T payload) => JsonSerializer.SerializeToUtf8Bytes(payload, typeof(T), ProtocolJson.Default);

    /// <summary>Null for a payload of any other shape.</summary>
    public static T? Read<T>(MqttApplicationMessage message)
        where T : class
    {
        try
        {
            return (T?)JsonSerializer.Deserialize(message.Payload.ToArray(), typeof(T), ProtocolJson.Default);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static string? CodeOf(MqttApplicationMessage message) =>
        message.UserProperties?.Find(property => property.Name == CodeProperty) is { } code
            ? Encoding.UTF8.GetString(code.ValueBuffer.Span)
            : null;

    /// <summary>How the protocol spells a fault, state, source or edge.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    public static T? Parse<T>(string? word)
        where T : struct, Enum => Enum.GetValues<T>().Select(value => (T?)value).FirstOrDefault(value => Word(value!.Value) == word);
}

internal sealed record Presence(int Protocol, string Driver, string Session, int MaxPacket);

internal sealed record Request(string Op)
{
    public string? Session { get; init; }

    public long? Seq { get; init; }

    public int? SilenceMs { get; init; }

    public string? Gateway { get; init; }

    public bool? Leaving { get; init; }

    public int? Bytes { get; init; }

    public int? At { get; init; }

    public byte[]? Data { get; init; }

    public uint? Crc32 { get; init; }

    public string? Source { get; init; }

    public string? Edge { get; init; }
}

internal sealed record Reply
{
    public string? Identity { get; init; }

    public double? SafeLevel { get; init; }

    public string? Compared { get; init; }

    public string? State { get; init; }

    public string? Fault { get; init; }

    public string? Message { get; init; }

    public static Reply Failure(InstrumentFault fault, string message) => new() { Fault = Protocol.Word(fault), Message = message };
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    MaxDepth = 4)]
[JsonSerializable(typeof(Presence))]
[JsonSerializable(typeof(Request))]
[JsonSerializable(typeof(Reply))]
internal sealed partial class ProtocolJson : JsonSerializerContext;
