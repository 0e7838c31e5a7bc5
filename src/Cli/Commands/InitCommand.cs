using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge init</c></summary>
internal static class InitCommand
{
    public static Command Create()
    {
        var target = Flags.Argument("DIR", "The folder to write to. Without it: the current one.", optional: true);
        var command = new Command("init", "Write a commented experiment and apparatus file to start from. Overwrites nothing.") { target };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string folder = parsed.GetValue(target) ?? "";
            string next = $"becbridge optimize {Path.Combine(folder, "experiment.toml")} --apparatus {Path.Combine(folder, "apparatus.toml")}";
            terminal.Show(Workflows.WriteStarterFiles(folder), $"Put in your own figures, then run: {next}");
            return ExitStatus.Done;
        });
        return command;
    }
}
