using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge export</c></summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("WAVEFORM", "What the atoms should see.");
        var apparatus = Flags.File("--apparatus", "The bench, with a lattice driven by a voltage and an [export] table.", required: true);
        var experiment = Inputs.ScaleExperiment();
        var target = Flags.Choice("--to", "The sequencer.", ["labscript", "artiq", "cicero"], required: true);
        var folder = Flags.Out();
        var command = new Command("export", "Write a compensated, checked shot for a lab's own sequencer.")
        {
            file, apparatus, experiment, target, folder,
        };
        var table = new TableFlags(command);
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var options = new ExportOptions
            {
                To = parsed.ChoiceOf<Sequencer>(target)!.Value,
                Out = parsed.GetRequiredValue(folder),
                Experiment = parsed.ExperimentOf(experiment),
            };
            var waveform = WaveformSource.FromFile(parsed.GetRequiredValue(file), table.Read(parsed));
            terminal.Show(Workflows.Export(waveform, parsed.ApparatusOf(apparatus)!, options, terminal.Updates, terminal.Cancellation));
            return ExitStatus.Done;
        })
        { CanBeGivenUp = true };
        return command;
    }
}
