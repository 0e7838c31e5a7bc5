using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Physics;
using Bridge.Reports;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge tune</c></summary>
internal static class TuneCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("EXPERIMENT", "The experiment file.");
        var apparatus = Flags.File("--apparatus", "What is known of the apparatus so far.", required: true);
        var truth = Flags.File("--truth", "In place of --gateway: tune on a simulated bench that really is this apparatus.");
        var shots = Flags.Integer("--shots", "The most shots to fire, counting those before a resumption.", required: true);
        var seed = Inputs.Seed();
        var start = Flags.File("--start", "The ramp to start from. Without it, one is optimised for the apparatus file.");
        var timeout = Flags.Number("--measurement-timeout-s", "How long to wait for each image. By default 60.");
        var resume = Flags.Switch("--resume", "Go on from this tuning's shots in the gateway's journal.");
        var outFolder = Flags.Out();
        var command = new Command(
            "tune", "Fit the apparatus to images of real shots, and optimise for it. Writes waveform.csv, apparatus.toml and report.html.")
        {
            file, apparatus, truth, shots, seed, start, timeout, resume, outFolder,
        };
        var gateway = new GatewayFlags(command, required: false);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            string folder = parsed.GetRequiredValue(outFolder);
            var options = new TuneOptions
            {
                Shots = parsed.GetRequiredValue(shots) ?? 0,
                Out = folder,
                Gateway = gateway.Read(parsed),
                Truth = parsed.ApparatusOf(truth),
                Seed = parsed.GetValue(seed) ?? 0,
                Start = parsed.GetValue(start) is { } path ? WaveformSource.FromFile(path) : null,
                MeasurementTimeoutS = parsed.GetValue(timeout),
                Resume = parsed.GetValue(resume),
            };
            var experiment = Experiment.Load(parsed.GetRequiredValue(file));
            var result = await Workflows.TuneAsync(experiment, parsed.ApparatusOf(apparatus)!, options, terminal.Updates, terminal.Cancellation);

            ReportFile.Write(folder, HtmlReport.Of(result));
            terminal.Say($"Wrote waveform.csv, apparatus.toml and report.html to {folder}.");
            terminal.Show(result);
            if (result.Failure is null)
            {
                return ExitStatus.Done;
            }

            terminal.Say($"error: {result.Failure}");
            return ExitStatus.DeviceFailed;
        })
        { CanBeGivenUp = true };
        return command;
    }
}
