using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Lab;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge push</c></summary>
internal static class PushCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("WAVEFORM", "What the atoms should see.");
        var experiment = Inputs.ScaleExperiment();
        var label = Flags.Text("--label", "TEXT", "A note for the journal. By default the waveform file's name.");
        var end = Flags.Choice("--end", "The ending, in place of the apparatus file's.", ["return", "release", "hold"]);
        var holdMs = Flags.Number("--hold-ms", "The hold before the ending, in place of the apparatus file's.");
        var check = Flags.Switch("--check", "Only show the margin to each limit. Exit status 1 if one is broken.");
        var wait = Flags.Switch("--wait", "Queue for the gateway if another client holds it.");
        var command = new Command("push", "Check, upload, arm and follow one shot.") { file, experiment, label, end, holdMs, check, wait };
        var gateway = new GatewayFlags(command);
        var table = new TableFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            var options = new PushOptions
            {
                Experiment = parsed.ExperimentOf(experiment),
                Label = parsed.GetValue(label),
                End = parsed.ChoiceOf<ShotEnding>(end),
                HoldMs = parsed.GetValue(holdMs),
                Check = parsed.GetValue(check),
                Wait = parsed.GetValue(wait),
            };
            var waveform = WaveformSource.FromFile(parsed.GetRequiredValue(file), table.Read(parsed));
            var result = await Workflows.PushAsync(waveform, gateway.Read(parsed)!, options, terminal.Updates, terminal.Cancellation);
            terminal.Show(result);
            return result.Playable ? ExitStatus.Done : ExitStatus.CheckFailed;
        });
        return command;
    }
}
