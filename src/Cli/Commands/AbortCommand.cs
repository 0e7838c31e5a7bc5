using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge abort</c></summary>
internal static class AbortCommand
{
    public static Command Create()
    {
        var command = new Command("abort", "Stop the shot in progress, whoever owns it, and make the outputs safe.");
        var gateway = new GatewayFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            terminal.Show(await Workflows.AbortAsync(gateway.Read(parsed)!, terminal.Cancellation));
            return ExitStatus.Done;
        });
        return command;
    }
}
