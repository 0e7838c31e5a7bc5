using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Reports;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge demo</c></summary>
internal static class DemoCommand
{
    public static Command Create()
    {
        var outFolder = Flags.Out();
        var command = new Command("demo", "Optimise a ramp, play it through the gateway, and load the simulated atoms.") { outFolder };
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            string folder = parsed.GetRequiredValue(outFolder);
            AtomicFile.PrepareFolder(folder);
            var result = await Workflows.DemoAsync(terminal.Updates, terminal.Cancellation);

            string waveform = Path.Combine(folder, "waveform.csv");
            WaveformFile.Write(waveform, result.Waveform);
            string report = ReportFile.Write(folder, HtmlReport.Of(result));
            terminal.Show(result, $"Wrote {waveform} and {report}.", ("waveform", waveform), ("report", report));
            return ExitStatus.Done;
        })
        { CanBeGivenUp = true };
        return command;
    }
}
