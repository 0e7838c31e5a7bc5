using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Security;
using Bridge.Protos.V1;

namespace Bridge.Cli.Commands;

/// <summary>The flags by which a command finds a running gateway.</summary>
internal sealed class GatewayFlags
{
    public const string DefaultUrl = "http://127.0.0.1:50051";

    private readonly Option<string> _credentials = Flags.Text(
        "--credentials", "DIR", "For https: a folder with the gateway's certificate and token.");

    /// <summary>Adds the flags to the command.</summary>
    public GatewayFlags(Command command, bool required = true)
    {
        Url = Flags.Text("--gateway", "URL", $"Where 'becbridge serve' listens, such as {DefaultUrl}.", required);
        command.Add(Url);
        command.Add(_credentials);
    }

    public Option<string> Url { get; }

    /// <summary>Who holds the lease, as other clients see it.</summary>
    public static string Owner(string command) => $"{command} ({Environment.UserName} on {Environment.MachineName})";

    public static Option<string> Journal()
    {
        var option = Flags.File("--journal", "The journal of shots.");
        option.DefaultValueFactory = _ => "shots.db";
        return option;
    }

    public static void RequireKnownOutputs(GatewayStatus status)
    {
        if (status.Devices.FirstOrDefault(device => device.Output == OutputState.Unknown) is { } unknown)
        {
            string level = unknown.LastLevel.Length > 0 ? $", and may be at {unknown.LastLevel}" : "";
            throw new CommandFailedException(
                ExitStatus.DeviceFailed, $"The {unknown.Device} could not be confirmed safe{level}: check it at the bench. {unknown.Problem}");
        }
    }

    public GatewayClient Connect(ParseResult parsed) =>
        new(parsed.GetRequiredValue(Url), parsed.GetValue(_credentials) is { } folder ? Credentials.Load(folder) : null);
}
