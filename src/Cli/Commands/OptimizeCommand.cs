using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Optimizer;
using Bridge.Physics;
using Bridge.Reports;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge optimize</c></summary>
internal static class OptimizeCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("EXPERIMENT", "The experiment file.");
        var apparatus = Flags.File("--apparatus", "Keep to what this apparatus can play.");
        var outFolder = Flags.Out();
        var resume = Flags.Switch("--resume", "Go on from the checkpoint in the output folder.");
        var iterations = Flags.Integer("--max-iterations", "Stop at this many iterations, counting those before a resumption.");
        var krotovOnly = Flags.Switch("--no-polish", "Use Krotov's method alone.");
        var command = new Command("optimize", "Compute K(t) and S(t). Writes waveform.csv, result.json and report.html.")
        {
            file, apparatus, outFolder, resume, iterations, krotovOnly,
        };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var experiment = Experiment.Load(parsed.GetRequiredValue(file));
            string folder = parsed.GetRequiredValue(outFolder);
            var options = new OptimizeOptions
            {
                Apparatus = parsed.ApparatusOf(apparatus),
                MaxIterations = parsed.GetValue(iterations),
                NoPolish = parsed.GetValue(krotovOnly),
                CheckpointFolder = folder,
                Resume = parsed.GetValue(resume),
            };
            HtmlReport.WarmUp();
            var result = Workflows.Optimize(experiment, options, terminal.Updates, terminal.Cancellation);

            var report = Task.Run(() => HtmlReport.Of(result));
            result.Save(folder);
            ReportFile.Write(folder, report.GetAwaiter().GetResult());
            terminal.Say(result.WhyItStopped + HowToGoOn(result.StopReason));
            foreach (string remark in result.Remarks)
            {
                terminal.Say(remark);
            }

            terminal.Say($"Wrote waveform.csv, result.json and report.html to {folder}.");
            terminal.Show(result);
            return ExitStatus.Done;
        });
        return command;
    }

    private static string HowToGoOn(StopReason reason) => reason switch
    {
        StopReason.Cancelled => " --resume goes on.",
        StopReason.IterationLimit => " --resume with a higher --max-iterations goes on.",
        _ => "",
    };
}
