using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.Lab.Common;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge init</c>.</summary>
internal static class InitCommand
{
    private static readonly string[] Names = ["experiment.toml", "apparatus.toml"];

    public static Command Create()
    {
        var target = Flags.Argument("DIR", "The folder to write to. Without it: the current one.", optional: true);
        var command = new Command("init", "Write a commented experiment and apparatus file to start from. Overwrites nothing.") { target };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string folder = parsed.GetValue(target) ?? "";
            AtomicFile.PrepareFolder(folder.Length == 0 ? "." : folder);
            string[] paths = [.. Names.Select(name => Path.Combine(folder, name))], kept = [.. paths.Where(Path.Exists)],
                written = [.. paths.Except(kept)];
            foreach (string path in written)
            {
                using var template = typeof(InitCommand).Assembly.GetManifestResourceStream($"starter/{Path.GetFileName(path)}")!;
                AtomicFile.Write(path, template.CopyTo);
            }

            terminal.Result(
                new JsonObject { ["written"] = Json.Array(written), ["kept"] = Json.Array(kept) },
                string.Join(Environment.NewLine, [
                    .. written.Select(path => $"Wrote {path}."),
                    .. kept.Select(path => $"{path} exists, and was left as it is."),
                    $"Put in your own figures, then run: becbridge optimize {paths[0]} --apparatus {paths[1]}"]));
            return ExitStatus.Done;
        });
        return command;
    }
}
