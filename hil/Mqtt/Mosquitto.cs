using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Security;

namespace Bridge.Hil.Mqtt;

/// <summary>The Mosquitto broker on loopback, admitting one user over TLS.</summary>
internal sealed class Mosquitto : IDisposable
{
    public const string User = "bridge";
    public const string Password = "seven-cold-atoms";
    private readonly TempFolder _folder = new();
    private Process? _process;
    private int _port;
    private string _settings = "";

    public string CaFile => _folder.PathOf(Credentials.CertificateFile);

    public MqttSettings Settings => new() { Username = User, PasswordFile = _folder.PathOf("password"), CaFile = CaFile };

    public MqttAccess Access => MqttAccess.Load(Settings);

    /// <param name="setting">One more line for its configuration file.</param>
    /// <param name="accessList">The user's lines of an access list. Without one, everything is allowed.</param>
    public static async Task<Mosquitto> StartAsync(string setting = "", string? accessList = null)
    {
        var broker = new Mosquitto { _settings = setting };
        if (accessList is not null)
        {
            broker._settings += $"\nacl_file {broker._folder.Write("access", $"user {User}\n{accessList}\n")}";
        }

        Credentials.Create(broker._folder.Root, [], TimeProvider.System);
        broker._folder.Write("password", Password + "\r\n");
        using var passwords = Process.Start("mosquitto_passwd", ["-c", "-b", broker._folder.PathOf("users"), User, Password]);
        await passwords.WaitForExitAsync(TestContext.Current.CancellationToken);

        // Mosquitto cannot pick a port, and another test may take the one that was free a moment ago.
        for (int attempt = 1; await broker.LaunchAsync() is { } log; attempt++)
        {
            Assert.True(attempt < 5, log);
        }

        return broker;
    }

    public MqttAddress Address(string topic) => new("localhost", _port, topic, Tls: true);

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Dispose();
    }

    /// <summary>Null once it runs, and otherwise its log.</summary>
    private async Task<string?> LaunchAsync()
    {
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            _port = ((IPEndPoint)probe.LocalEndpoint).Port;
        }

        string config = _folder.Write("mosquitto.conf", $"""
            user {Environment.UserName}
            set_tcp_nodelay true
            allow_anonymous false
            password_file {_folder.PathOf("users")}
            listener {_port} 127.0.0.1
            certfile {CaFile}
            keyfile {_folder.PathOf(Credentials.KeyFile)}
            {_settings}

            """);
        _process?.Dispose();
        _process = Process.Start(new ProcessStartInfo("/usr/sbin/mosquitto", ["-c", config]) { RedirectStandardError = true })!;
        string log = "";
        while (await _process.StandardError.ReadLineAsync(TestContext.Current.CancellationToken) is { } line)
        {
            if (line.EndsWith("running", StringComparison.Ordinal))
            {
                _ = _process.StandardError.ReadToEndAsync(CancellationToken.None);
                return null;
            }

            log += line + "\n";
        }

        return log;
    }
}
