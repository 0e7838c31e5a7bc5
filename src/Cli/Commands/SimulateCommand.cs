using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Reports.Sections;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge simulate</c>.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("EXPERIMENT", "The experiment file.");
        var waveformFile = Flags.Argument("WAVEFORM", "The ramp. Without it: a constant trap and a sin² rise.", optional: true);
        var points = Flags.Integer("--points", "With --steps: one Strang run on exactly this many points.", Bounds.AtLeast(1));
        var steps = Flags.Integer("--steps", "With --points: its time steps.", Bounds.AtLeast(1));
        var folder = Flags.Out(null);
        folder.Description = "Also write report.html to this folder.";
        var command = new Command("simulate", "Play a ramp on the ideal equation, with no apparatus in between.")
        {
            file,
            waveformFile,
            points,
            steps,
            folder,
        };
        var table = new TableFlags(command);
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var experiment = Experiment.Load(parsed.GetRequiredValue(file));
            string? path = parsed.GetValue(waveformFile);
            var waveform = path is null ? experiment.PlainRamp() : WaveformFile.Read(path, experiment.Scale, table.Read(parsed));
            var result = Simulate(experiment, waveform, parsed.GetValue(points), parsed.GetValue(steps), terminal);
            string[] warnings = [.. experiment.Warnings, .. DryRunText.Duration(waveform, experiment), .. Doubts(waveform, result)];
            if (parsed.GetValue(folder) is { } output)
            {
                var report = new Reports.Report(
                    $"Simulation of {Path.GetFileName(experiment.Name)}", FigureOutput.Verdict(result, experiment));
                Array.ForEach(warnings, warning => report.Warning(warning));
                report.Ramps(("", waveform)).Cloud(result).Convergence(result)
                    .Provenance(("Experiment", experiment.Name), ("Waveform", path));
                AtomicFile.PrepareFolder(output);
                report.Write(Path.Combine(output, "report.html"));
            }

            Array.ForEach(warnings, terminal.Warn);
            var json = FigureOutput.Json(result);
            (json["chemical_potential"], json["warnings"]) = (result.ChemicalPotential, Json.Array(warnings));
            terminal.Result(json, FigureOutput.Text(result.Figures));
            return ExitStatus.Done;
        });
        return command;
    }

    private static IEnumerable<string> Doubts(Waveform waveform, SimulationResult result)
    {
        if (Math.Abs(waveform.Trap[0] - 1) > 1e-3)
        {
            yield return $"The waveform starts at K/K0 = {Reports.Readable.Number(waveform.Trap[0], 4)}."
                + " Here the cloud starts at rest in K0,"
                + " but on an apparatus it rests in the first row's trap, so a dry run will differ.";
        }

        if (result.Warning is { } doubt)
        {
            yield return doubt;
        }
    }

    private static SimulationResult Simulate(Experiment experiment, Waveform waveform, int? points, int? steps, Terminal terminal)
    {
        if (points.HasValue != steps.HasValue)
        {
            throw new InputException("--points and --steps go together. Give both, or neither to have the program choose.");
        }

        var simulation = new Simulation(experiment);
        using var progress = terminal.Progress("Simulating");
        return points is null || steps is null
            ? simulation.Run(waveform, new SimulationOptions { Progress = progress }, terminal.Cancellation)
            : simulation.RunOnGrid(waveform, points.Value, steps.Value, terminal.Cancellation);
    }
}
