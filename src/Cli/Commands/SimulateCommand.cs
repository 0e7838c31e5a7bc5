using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Physics;
using Bridge.Reports;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge simulate</c></summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("EXPERIMENT", "The experiment file.");
        var waveform = Flags.Argument("WAVEFORM", "The ramp. Without it: a constant trap and a sin² rise.", optional: true);
        var points = Flags.Integer("--points", "With --steps: one Strang run on exactly this many points.");
        var steps = Flags.Integer("--steps", "With --points: its time steps.");
        var outFolder = Flags.Out(null);
        outFolder.Description = "Also write report.html to this folder.";
        var command = new Command("simulate", "Play a ramp on the ideal equation, with no apparatus in between.")
        {
            file, waveform, points, steps, outFolder,
        };
        var table = new TableFlags(command);
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var options = new SimulateOptions
            {
                Waveform = parsed.GetValue(waveform) is { } path ? WaveformSource.FromFile(path, table.Read(parsed)) : null,
                Points = parsed.GetValue(points),
                Steps = parsed.GetValue(steps),
            };
            var result = Workflows.Simulate(Experiment.Load(parsed.GetRequiredValue(file)), options, terminal.Updates, terminal.Cancellation);
            if (parsed.GetValue(outFolder) is { } folder)
            {
                ReportFile.Write(folder, HtmlReport.Of(result));
            }

            terminal.Show(result);
            return ExitStatus.Done;
        });
        return command;
    }
}
