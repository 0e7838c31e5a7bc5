using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Shots;
using Bridge.Lab.Common;
using Bridge.Lab.Shots;
using Bridge.Physics;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge push</c></summary>
internal static class PushCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("WAVEFORM", "What the atoms should see.");
        var experiment = Flags.File("--experiment", "Gives trap_hz and depth_er where the waveform file does not.");
        var label = Flags.Text("--label", "TEXT", "A note for the journal. By default the waveform file's name.");
        var end = Flags.Choice("--end", "The ending, in place of the apparatus file's.", ["return", "release", "hold"]);
        var holdMs = Flags.Number(
            "--hold-ms", "The hold before the ending, in place of the apparatus file's.", Bounds.Between(0, ApparatusFile.LongestMs));
        var check = Flags.Switch("--check", "Only show the margin to each limit. Exit status 1 if one is broken.");
        var wait = Flags.Switch("--wait", "Queue for the gateway if another client holds it.");
        var command = new Command("push", "Check, upload, arm and follow one shot.") { file, experiment, label, end, holdMs, check, wait };
        var gateway = new GatewayFlags(command);
        var table = new TableFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(file);
            var scale = parsed.GetValue(experiment) is { } experimentPath ? Experiment.Load(experimentPath).Scale : null;
            var waveform = WaveformScale.Resolve(WaveformFile.Read(path, scale, table.Read(parsed)), path, scale);
            var options = new PlayOptions
            {
                Ending = Enum.Parse<Ending>(parsed.GetValue(end) ?? nameof(Ending.Unspecified), ignoreCase: true),
            };
            if (parsed.GetValue(holdMs) is { } hold)
            {
                options.HoldMs = hold;
            }

            using var client = gateway.Connect(parsed);
            var verdict = await CheckAsync(client, waveform, options, path, terminal.Cancellation);
            if (parsed.GetValue(check))
            {
                terminal.Result(ShotText.Json(verdict), ShotText.Describe(verdict));
                return verdict.Playable ? ExitStatus.Done : ExitStatus.CheckFailed;
            }

            if (!verdict.Playable)
            {
                throw new InputException($"{path}: the gateway's apparatus cannot play it. {ShotPlan.Explain(verdict)}");
            }

            await using var lease = await client.LeaseAsync(GatewayFlags.Owner("push"), parsed.GetValue(wait), terminal.Cancellation);
            var shot = await lease.PlayAsync(
                waveform, options, parsed.GetValue(label) ?? Path.GetFileName(path), step =>
                    terminal.Say(Progress(step, lease)), terminal.Cancellation);
            var json = ShotText.Json(shot);
            json["margins"] = ShotText.Json(verdict.Margins);
            terminal.Result(json, $"Shot {shot.Id} is {shot.State.Word()}{(shot.Simulated ? ", on simulated hardware" : "")}.");
            return ExitStatus.Done;
        });
        return command;
    }

    private static async Task<Verdict> CheckAsync(
        GatewayClient client, Waveform waveform, PlayOptions options, string path, CancellationToken cancellation)
    {
        if (waveform.TimeUs.Length > RequestLimits.WaveformRows)
        {
            throw new InputException(
                $"{path}: has {waveform.TimeUs.Length} rows, and a gateway takes {RequestLimits.WaveformRows}. Save it with fewer.");
        }

        try
        {
            return await client.CheckAsync(waveform, options, cancellation);
        }
        catch (GatewayException error) when (error.Reason == Reasons.InvalidRequest)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    private static string Progress(Shot shot, LeasedGateway lease) => shot.State switch
    {
        ShotState.Verified => $"Shot {shot.Id} is uploaded and read back.",
        ShotState.Armed when lease.Description.Trigger == TriggerSource.External =>
            $"Shot {shot.Id} is armed, and waits for the sequencer's trigger.",
        ShotState.Armed => $"Shot {shot.Id} is armed.",
        _ => $"Shot {shot.Id} has fired.",
    };
}
