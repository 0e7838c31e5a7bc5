using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Reports;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge dry-run</c></summary>
internal static class DryRunCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("WAVEFORM", "What the atoms should see.");
        var uncompensated = Flags.Switch("--no-compensation", "Send it with no correction for lag, eddy currents or delay.");
        var outFolder = Flags.Out(null);
        outFolder.Description = "Write report.html there, and at-the-atoms.csv with the waveform that reached them.";
        var command = new Command("dry-run", "Play a waveform through the real gateway, drivers and links into the simulator.") { file };
        var bench = new DryRunFlags(command);
        command.Add(uncompensated);
        command.Add(outFolder);
        var table = new TableFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            var apparatus = parsed.ApparatusOf(bench.Apparatus)!;
            var experiment = parsed.ExperimentOf(bench.Experiment)!;
            var options = new DryRunOptions { Truth = parsed.ApparatusOf(bench.Truth), NoCompensation = parsed.GetValue(uncompensated) };
            var waveform = WaveformSource.FromFile(parsed.GetRequiredValue(file), table.Read(parsed));
            string? folder = parsed.GetValue(outFolder);
            if (folder is not null)
            {
                AtomicFile.PrepareFolder(folder);
            }

            var result = await Workflows.DryRunAsync(waveform, experiment, apparatus, options, terminal.Updates, terminal.Cancellation);
            if (folder is null)
            {
                terminal.Show(result);
                return ExitStatus.Done;
            }

            string report = ReportFile.Write(folder, HtmlReport.Of(result));
            WaveformFile.Write(Path.Combine(folder, "at-the-atoms.csv"), result.Delivered);
            terminal.Show(result, $"The report is {report}.", ("report", report));
            return ExitStatus.Done;
        })
        { CanBeGivenUp = true };
        return command;
    }
}
