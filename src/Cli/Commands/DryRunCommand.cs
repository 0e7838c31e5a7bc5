using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Shots;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Reports.Layout;
using Bridge.Reports.Pages;
using Bridge.Waveforms;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge dry-run</c></summary>
internal static class DryRunCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("WAVEFORM", "What the atoms should see.");
        var uncompensated = Flags.Switch("--no-compensation", "Send it with no correction for lag, eddy currents or delay.");
        var folder = Flags.Out(null);
        folder.Description = "Write report.html there, and at-the-atoms.csv with the waveform that reached them.";
        var command = new Command("dry-run", "Play a waveform through the real gateway, drivers and links into the simulator.") { file };
        var bench = new DryRunFlags(command);
        command.Add(uncompensated);
        command.Add(folder);
        var table = new TableFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            DryRunSetup setup = bench.Read(parsed, terminal);
            string path = parsed.GetRequiredValue(file);
            Waveform waveform = WaveformFile.Read(path, setup.Experiment.Scale, table.Read(parsed));
            string? outFolder = parsed.GetValue(folder);
            if (outFolder is not null)
            {
                AtomicFile.PrepareFolder(outFolder);
            }

            DryRun run = await PlayAsync(setup, waveform, path, new PlayOptions { Uncompensated = parsed.GetValue(uncompensated) }, terminal);
            var realCloud = RadialEstimate.Of(setup.Experiment, run.Felt, run.Atoms.Figures);
            string[] warnings = [.. DryRunText.Duration(waveform, setup.Experiment), .. run.Warnings];
            warnings = realCloud.Warning is { } doubt ? [.. warnings, doubt] : warnings;
            Array.ForEach(warnings, terminal.Warn);
            JsonObject json = FigureOutput.Json(run.Atoms);
            if (realCloud.PhaseSpread is { } spread)
            {
                json[RadialEstimate.JsonKey] = spread;
            }

            json["margins"] = ShotText.Json(run.Shot.Journal.Verdict.Margins);
            json["warnings"] = Json.Array([.. setup.Experiment.Warnings, .. warnings]);
            string text = FigureOutput.Text(run.Atoms.Figures);
            if (outFolder is not null)
            {
                string report = Path.Combine(outFolder, "report.html");
                DryRunReport.Of(run, setup, path, [.. setup.Experiment.Warnings, .. warnings]).Write(report);
                WaveformFile.Write(Path.Combine(outFolder, "at-the-atoms.csv"), run.Felt);
                (json["report"], text) = (report, $"{text}\nThe report is {report}.");
            }

            terminal.Result(json, text);
            return ExitStatus.Done;
        });
        return command;
    }

    private static async Task<DryRun> PlayAsync(DryRunSetup setup, Waveform waveform, string path, PlayOptions options, Terminal terminal)
    {
        using ProgressDisplay progress = terminal.Progress("Dry run");
        await using DryRunner runner =
            await DryRunner.StartAsync(setup.Experiment, setup.Apparatus, new BenchOptions { Truth = setup.Truth }, terminal.Cancellation);
        return await runner.RunAsync(waveform, path, options, progress, terminal.Cancellation);
    }
}
