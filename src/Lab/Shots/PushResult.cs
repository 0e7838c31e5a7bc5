using System.Text.Json.Nodes;
using Bridge.Apparatus.Actuators;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Common;
using Bridge.Lab.Shots;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Lab;

/// <summary>A shot that a gateway has played, or has only checked.</summary>
public sealed class PushResult : WorkflowResult
{
    private readonly PlanVerdict _verdict;

    private PushResult(PlanVerdict verdict, Shot? shot)
    {
        _verdict = verdict;
        Shot = shot;
    }

    /// <summary>Whether the gateway's apparatus can play the waveform. Only a check can give false.</summary>
    public bool Playable => _verdict.Playable;

    /// <summary>The shot, done or holding. Null after a check.</summary>
    public Shot? Shot { get; }

    /// <inheritdoc/>
    public override string Summary => Shot is null
        ? VerdictText.Describe(_verdict)
        : $"Shot {Shot.Id} is {Shot.State.Word()}{(Shot.Simulated ? ", on simulated hardware" : "")}.";

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        if (Shot is null)
        {
            return VerdictText.ToJson(_verdict);
        }

        var json = ShotText.ToJson(Shot);
        json["margins"] = VerdictText.ToJson(_verdict.Margins);
        return json;
    }

    internal static async Task<PushResult> RunAsync(WaveformSource source, GatewayAddress gateway, PushOptions options, Caller caller)
    {
        Bounds.Between(0, ShotSettings.LongestMs).Require(options.HoldMs, nameof(options.HoldMs));
        var waveform = source.Read(options.Experiment);
        var play = new PlayOptions { Ending = options.End?.ToMessage() ?? Ending.Unspecified };
        if (options.HoldMs is { } holdMs)
        {
            play.HoldMs = holdMs;
        }

        using var client = gateway.Connect();
        var verdict = await CheckAsync(client, waveform, play, source.Name, caller.Cancellation);
        if (options.Check)
        {
            return new PushResult(verdict, null);
        }

        if (!verdict.Playable)
        {
            throw new InputException($"{source.Name}: the gateway's apparatus cannot play it. {verdict.Explain()}");
        }

        await using var lease = await client.LeaseAsync(GatewayAddress.Owner("push"), options.Wait, caller.Cancellation);
        string label = options.Label ?? Path.GetFileName(source.Path) ?? "";
        var shot = await lease.PlayAsync(waveform, play, label, step => caller.Say(Describe(step, lease)), caller.Cancellation);
        return new PushResult(verdict, shot);
    }

    private static async Task<PlanVerdict> CheckAsync(
        GatewayClient client, Waveform waveform, PlayOptions options, string name, CancellationToken cancellation)
    {
        if (waveform.TimeUs.Length > RequestLimits.WaveformRows)
        {
            throw new InputException(
                $"{name}: has {waveform.TimeUs.Length} rows, and a gateway takes {RequestLimits.WaveformRows}. Save it with fewer.");
        }

        try
        {
            return (await client.CheckAsync(waveform, options, cancellation)).ToVerdict();
        }
        catch (GatewayException error) when (error.Reason == Reasons.InvalidRequest)
        {
            throw new InputException($"{name}: {error.Message}", error);
        }
    }

    private static string Describe(Shot shot, LeasedGateway lease) => shot.State switch
    {
        ShotState.Verified => $"Shot {shot.Id} is uploaded and read back.",
        ShotState.Armed when lease.Description.Trigger == TriggerSource.External =>
            $"Shot {shot.Id} is armed, and waits for the sequencer's trigger.",
        ShotState.Armed => $"Shot {shot.Id} is armed.",
        _ => $"Shot {shot.Id} has fired.",
    };
}
