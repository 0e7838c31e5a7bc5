using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;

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
            terminal.Show(
                Workflows.MakeCredentials(path, parsed.GetValue(hosts) ?? []),
                $"Start the gateway with --credentials {path} and --listen https://ADDRESS:PORT.");
            return ExitStatus.Done;
        });
        return command;
    }
}
