using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Cli.Shell;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Optimizing;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Physics.Experiments;
using Bridge.Reports.Pages;
using Bridge.Reports.Sections;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge demo</c></summary>
internal static class DemoCommand
{
    public static Command Create()
    {
        var folder = Flags.Out();
        var command = new Command("demo", "Optimise a ramp, play it through the gateway, and load the simulated atoms.") { folder };
        command.Action = new CommandAction((parsed, terminal) => RunAsync(parsed.GetRequiredValue(folder), terminal));
        return command;
    }

    private static async Task<ExitStatus> RunAsync(string folder, Terminal terminal)
    {
        AtomicFile.PrepareFolder(folder);
        var setup = new DryRunSetup(ExperimentFile.Read(Embedded("paper-joint.toml")), ApparatusFile.Read(Embedded("apparatus.toml")), null);
        (Experiment experiment, Apparatus apparatus, _) = setup;

        terminal.Say("Shaping trap and lattice for a sodium condensate, within what the example apparatus can play.");
        var found = Optimization.Run(experiment, apparatus, terminal);
        terminal.Cancellation.ThrowIfCancellationRequested();
        terminal.Say(found.WhyItStopped);
        (DryRun before, DryRun after) = await PlayAsync(setup, found.Result.Waveform, terminal);

        string[] warnings = [.. found.Warnings.Union(before.Warnings).Union(after.Warnings)];
        Array.ForEach(warnings, terminal.Warn);
        (string waveformPath, string reportPath) = (Path.Combine(folder, "waveform.csv"), Path.Combine(folder, "report.html"));
        WaveformFile.Write(waveformPath, found.Result.Waveform);
        DryRunReport.Begin("Loading a sodium condensate into a lattice", after, setup, warnings, before)
            .Convergence(after.Atoms, found.Result.History, found.WhyItStopped)
            .Provenance().Listing(experiment.Name, experiment.Source).Listing(apparatus.Name, apparatus.Toml)
            .Write(reportPath);

        JsonObject json = FigureOutput.Json(after.Atoms);
        (json["before"], json["warnings"]) = (FigureOutput.Json(before.Atoms.Figures), Json.Array(warnings));
        (json["waveform"], json["report"]) = (waveformPath, reportPath);
        terminal.Result(json, $"{Compare(before.Atoms.Figures, after.Atoms.Figures)}\nWrote {waveformPath} and {reportPath}.");
        return ExitStatus.Done;
    }

    private static async Task<(DryRun Before, DryRun After)> PlayAsync(DryRunSetup setup, Waveform optimised, Terminal terminal)
    {
        await using DryRunner runner =
            await DryRunner.StartAsync(setup.Experiment, setup.Apparatus, new BenchOptions(), terminal.Cancellation);
        terminal.Say("Playing over gRPC, into emulated instruments:");
        foreach (DeviceSettings device in (DeviceSettings[])[runner.Apparatus.Coil, runner.Apparatus.Lattice])
        {
            terminal.Say($"  {device.Name,-8} {device.Driver} at {device.Link.OriginalString}");
        }

        async Task<DryRun> ShootAsync(Waveform waveform, string name)
        {
            using ProgressDisplay progress = terminal.Progress($"Shot with {name}");
            return await runner.RunAsync(waveform, name, null, progress, terminal.Cancellation);
        }

        return (await ShootAsync(setup.Experiment.PlainRamp(), "the plain ramp"), await ShootAsync(optimised, "the optimised ramp"));
    }

    private static string Compare(Figures before, Figures after) => string.Join('\n',
    [
        $"{"Simulated atoms",-18}{"before",-11}after",
        .. FigureOutput.Named(before).Zip(
            FigureOutput.Named(after), (was, now) => $"{now.Key,-18}{Readable.Number(was.Value),-11}{Readable.Number(now.Value)}"),
    ]);

    private static TomlFile Embedded(string name)
    {
        using Stream stream = typeof(DemoCommand).Assembly.GetManifestResourceStream($"demo/{name}")
            ?? throw new InvalidOperationException($"{name} was not built into the program.");
        using var reader = new StreamReader(stream);
        return TomlFile.Parse(reader.ReadToEnd(), name);
    }
}
