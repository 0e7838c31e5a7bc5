using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;
using MQTTnet;

namespace Bridge.DeviceGateway.Links;

/// <summary>Credentials for a broker, and whom to trust. Not a record, so that it never prints its password.</summary>
internal sealed class MqttAccess(string? username, string? password, X509Certificate2Collection? trusted)
{
    private const string CaFileVariable = "BECBRIDGE_MQTT_CA_FILE";

    public static MqttAccess Anonymous { get; } = new(null, null, null);

    /// <summary>Takes what the apparatus file points to, and the rest from the environment.</summary>
    /// <exception cref="InputException">A file or variable is missing or unusable.</exception>
    public static MqttAccess Load(MqttSettings? settings, Func<string, string?>? environment = null)
    {
        string? Variable(string name) => (environment ?? Environment.GetEnvironmentVariable)(name) is { Length: > 0 } value ? value : null;

        string? username = settings?.Username ?? Variable(MqttAddress.UsernameVariable);
        string? password = settings switch
        {
            { PasswordFile: { } path } => InputFile.ReadText(path).TrimEnd('\r', '\n'),
            { PasswordEnv: { } name } =>
                Variable(name) ?? throw new InputException($"mqtt.password_env names {name}, which is not set. Set it to the password."),
            _ => Variable(MqttAddress.PasswordVariable),
        };
        if (password is not null && username is null)
        {
            throw new InputException($"There is an MQTT password but no user name. Set mqtt.username, or {MqttAddress.UsernameVariable}.");
        }

        return new MqttAccess(
            username, password, (settings?.CaFile ?? Variable(CaFileVariable)) is { } caFile ? ReadCertificates(caFile) : null);
    }

    public void ApplyTo(MqttClientOptionsBuilder options, bool tls)
    {
        if (username is not null)
        {
            options.WithCredentials(username, password);
        }

        if (tls)
        {
            options.WithTlsOptions(security =>
            {
                if (trusted is not null)
                {
                    // A lab's own authority publishes no list of revocations to ask.
                    security.WithTrustChain(trusted).WithRevocationMode(X509RevocationMode.NoCheck);
                }
            });
        }
    }

    private static X509Certificate2Collection ReadCertificates(string path)
    {
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPem(InputFile.ReadText(path));
        }
        catch (CryptographicException error)
        {
            throw new InputException($"{path}: a certificate is damaged. Copy the broker's CA file again.", error);
        }

        return certificates.Count > 0
            ? certificates
            : throw new InputException($"{path} holds no certificate. Give the broker's CA file in PEM form.");
    }
}
