using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Optimizing;
using Bridge.Physics;
using Bridge.Reports.Layout;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge optimize</c>.</summary>
internal static class OptimizeCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("EXPERIMENT", "The experiment file.");
        var apparatusFile = Flags.File("--apparatus", "Keep to what this apparatus can play.");
        var folder = Flags.Out();
        var resume = Flags.Switch("--resume", "Go on from the checkpoint in the output folder.");
        var iterations =
            Flags.Integer("--max-iterations", "Stop at this many iterations, counting those before a resumption.", Bounds.Between(0, 1e6));
        var krotovOnly = Flags.Switch("--no-polish", "Use Krotov's method alone.");
        var command = new Command("optimize", "Compute K(t) and S(t). Writes waveform.csv, result.json and report.html.")
        {
            file, apparatusFile, folder, resume, iterations, krotovOnly,
        };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var experiment = Experiment.Load(parsed.GetRequiredValue(file)).WithGuessRead();
            experiment = experiment.With(experiment.Goal with
            {
                MaxIterations = parsed.GetValue(iterations) ?? experiment.Goal.MaxIterations,
                Polish = experiment.Goal.Polish && !parsed.GetValue(krotovOnly),
            });
            var apparatus = parsed.GetValue(apparatusFile) is { } path ? ApparatusFile.Load(path) : null;
            return Run(experiment, apparatus, parsed.GetRequiredValue(folder), parsed.GetValue(resume), terminal);
        });
        return command;
    }

    private static ExitStatus Run(Experiment experiment, Apparatus? apparatus, string folder, bool resume, Terminal terminal)
    {
        Report.WarmUp();
        var checkpoints = new Checkpoints(folder, experiment, apparatus, terminal);
        var run = Optimization.Run(experiment, apparatus, terminal, checkpoints, resume ? checkpoints.Load() : null);
        var report = Task.Run(() => run.ToReport().ToHtml());
        var json = run.ToJson();
        string result = Json.Format(json), html = report.GetAwaiter().GetResult();
        WaveformFile.Write(Path.Combine(folder, "waveform.csv"), run.Result.Waveform);
        AtomicFile.WriteText(Path.Combine(folder, "result.json"), result);
        AtomicFile.WriteText(Path.Combine(folder, "report.html"), html);
        checkpoints.Close(run.Result.StopReason);
        foreach (string warning in run.Warnings)
        {
            terminal.Warn(warning);
        }

        terminal.Say(run.WhyItStopped);
        terminal.Say($"Wrote waveform.csv, result.json and report.html to {folder}.");
        string worst = run.Sensitivity is { } sensitivity
            ? $"{Environment.NewLine}worst_phase_spread {Readable.Number(sensitivity.WorstSpread, 4)}"
            : "";
        terminal.Result(json, FigureOutput.Text(run.Result.Figures) + worst);
        return ExitStatus.Done;
    }
}
