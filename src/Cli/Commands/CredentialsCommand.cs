using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Security;
using Bridge.Lab.Common;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge credentials</c></summary>
internal static class CredentialsCommand
{
    public static Command Create()
    {
        var folder = Flags.Out("credentials");
        var hosts = new Option<string[]>("--host")
        {
            Description = "A name or address by which clients reach the gateway. Repeat it for several. By default this machine's name.",
            HelpName = "NAME",
        };
        var command =
            new Command("credentials", "Make the TLS certificate and the token that a gateway needs off loopback.") { folder, hosts };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(folder);
            string[] names = parsed.GetValue(hosts) is { Length: > 0 } given ? given : [Environment.MachineName];
            Credentials.Create(path, names, terminal.Clock);
            terminal.Result(
                new JsonObject { ["folder"] = path, ["hosts"] = Json.Array(names) },
                $"""
                Wrote a certificate for {string.Join(", ", names)}, its key and a token to {path}.
                Start the gateway with --credentials {path} and --listen https://ADDRESS:PORT.
                Give each client a folder with {Credentials.CertificateFile} and {Credentials.TokenFile}. {Credentials.KeyFile} stays here.
                """);
            return ExitStatus.Done;
        });
        return command;
    }
}
