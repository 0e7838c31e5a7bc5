using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Instruments;

/// <summary>Where an instrument is reached. Holds no credentials, so its text may be logged.</summary>
internal abstract partial record LinkAddress
{
    private const string Forms =
        "Write serial:///dev/ttyACM0?baud=115200, serial://COM3, tcp://HOST:PORT or mqtt://HOST:1883/TOPIC (mqtts:// for TLS).";

    /// <exception cref="InputException">The text is no link. The caller adds the file and place.</exception>
    public static LinkAddress Parse(string text)
    {
        // Said without the text, which would put the password into a log.
        if (text.Contains('@', StringComparison.Ordinal))
        {
            throw new InputException(
                $"A link must not hold a user name or password. Set {MqttAddress.UsernameVariable} and {MqttAddress.PasswordVariable} instead.");
        }

        string[] parts = text.Trim().Split("://", 2);
        return (parts[0].ToLowerInvariant(), parts.Length) switch
        {
            ("serial", 2) => ParseSerial(parts[1]),
            ("tcp", 2) => ParseTcp(parts[1]),
            ("mqtt", 2) => ParseMqtt(parts[1], tls: false),
            ("mqtts", 2) => ParseMqtt(parts[1], tls: true),
            _ => throw new InputException($"'{text}' is not a link. {Forms}"),
        };
    }

    private protected static string HostAndPort(string host, int port) =>
        host.Contains(':', StringComparison.Ordinal) ? $"[{host}]:{port}" : $"{host}:{port}";

    private static SerialAddress ParseSerial(string text)
    {
        string[] parts = text.Split('?', 2);
        if (parts[0].Length == 0 || parts[0].Any(char.IsControl))
        {
            throw new InputException($"The serial link names no port. {Forms}");
        }

        var address = new SerialAddress(parts[0]);
        foreach (string option in parts.Length == 2 ? parts[1].Split('&', StringSplitOptions.RemoveEmptyEntries) : [])
        {
            address = option.ToLowerInvariant().Split('=') switch
            {
                ["baud", var value] when int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out int baud)
                    && baud >= 300 =>
                    address with { Baud = baud },
                ["handshake", "none"] => address with { Handshake = SerialHandshake.None },
                ["handshake", "rtscts"] => address with { Handshake = SerialHandshake.RtsCts },
                ["handshake", "dtrdsr"] => address with { Handshake = SerialHandshake.DtrDsr },
                _ => throw new InputException(
                    $"'{option}' is not a serial option. Use baud=N (300 or more), and handshake=none, rtscts or dtrdsr."),
            };
        }

        return address;
    }

    private static TcpAddress ParseTcp(string text)
    {
        var (host, port) = ParseHost(text.TrimEnd('/'));
        return new TcpAddress(
            host, port ?? throw new InputException($"The link tcp://{text} names no port. Add one, as in tcp://{text}:5025."));
    }

    private static MqttAddress ParseMqtt(string text, bool tls)
    {
        string[] parts = text.Split('/', 2);
        var (host, port) = ParseHost(parts[0]);
        string topic = parts.Length == 2 ? parts[1].TrimEnd('/') : "";
        if (topic.Length > 100 || !PlainTopic().IsMatch(topic))
        {
            throw new InputException(
                $"'{topic}' cannot be a topic here. Use up to 100 letters, digits and . _ - with / between levels, "
                + $"as in mqtt://{parts[0]}/lab/coil.");
        }

        return new MqttAddress(host, port ?? (tls ? 8883 : 1883), topic, tls);
    }

    private static (string Host, int? Port) ParseHost(string text)
    {
        var match = HostPattern().Match(text);
        int? port = match.Groups["port"].Success ? int.Parse(match.Groups["port"].Value, CultureInfo.InvariantCulture) : null;
        return Uri.CheckHostName(match.Groups["host"].Value) == UriHostNameType.Unknown || port is < 1 or > 65535
            ? throw new InputException($"'{text}' is not a host with a port from 1 to 65535. {Forms}")
            : (match.Groups["host"].Value, port);
    }

    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:\[\]]+))(:(?<port>[0-9]{1,5}))?\z")]
    private static partial Regex HostPattern();

    [GeneratedRegex(@"^[A-Za-z0-9._-]+(/[A-Za-z0-9._-]+)*\z")]
    private static partial Regex PlainTopic();
}

internal enum SerialHandshake
{
    None,
    RtsCts,
    DtrDsr,
}

internal sealed record SerialAddress(string Port, int Baud = 115_200, SerialHandshake Handshake = SerialHandshake.None) : LinkAddress
{
    public override string ToString()
    {
        string handshake = Handshake == SerialHandshake.None ? "" : $"&handshake={Handshake.ToString().ToLowerInvariant()}";
        return $"serial://{Port}?baud={Baud}{handshake}";
    }
}

internal sealed record TcpAddress(string Host, int Port) : LinkAddress
{
    public override string ToString() => $"tcp://{HostAndPort(Host, Port)}";
}

internal sealed record MqttAddress(string Host, int Port, string Topic, bool Tls = false) : LinkAddress
{
    /// <summary>The environment variables that give a broker's credentials, where the apparatus file does not.</summary>
    public const string UsernameVariable = "BECBRIDGE_MQTT_USERNAME";
    public const string PasswordVariable = "BECBRIDGE_MQTT_PASSWORD";

    public override string ToString() => $"{(Tls ? "mqtts" : "mqtt")}://{HostAndPort(Host, Port)}/{Topic}";
}
