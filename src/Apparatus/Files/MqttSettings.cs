namespace Bridge.Apparatus.Files;

/// <summary>Where the credentials for MQTT brokers are found. Paths are absolute. The password itself is never held here.</summary>
internal sealed record MqttSettings
{
    public string? Username { get; init; }

    public string? PasswordFile { get; init; }

    /// <summary>The name of an environment variable.</summary>
    public string? PasswordEnv { get; init; }

    /// <summary>A PEM certificate that <c>mqtts</c> links trust in place of the system's.</summary>
    public string? CaFile { get; init; }
}
