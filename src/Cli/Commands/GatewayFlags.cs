using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;

namespace Bridge.Cli.Commands;

/// <summary>The flags by which a command finds a running gateway.</summary>
internal sealed class GatewayFlags
{
    private readonly Option<string> _url;
    private readonly Option<string> _credentials = Flags.Text(
        "--credentials", "DIR", "For https: a folder with the gateway's certificate and token.");

    /// <summary>Adds the flags to the command.</summary>
    public GatewayFlags(Command command, bool required = true)
    {
        _url = Flags.Text("--gateway", "URL", $"Where 'becbridge serve' listens, such as {GatewayAddress.DefaultUrl}.", required);
        command.Add(_url);
        command.Add(_credentials);
    }

    /// <summary>Null where no gateway was named.</summary>
    public GatewayAddress? Read(ParseResult parsed) =>
        parsed.GetValue(_url) is { } url ? new GatewayAddress(url) { Credentials = parsed.GetValue(_credentials) } : null;
}
