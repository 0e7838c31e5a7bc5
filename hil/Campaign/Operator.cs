using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Client;
using Bridge.Protos.V1;

namespace Bridge.Hil.Campaign;

/// <summary>The client and the lab's sequencer for one attempt, with the faults that are theirs.</summary>
internal sealed class Operator(Scene scene, Sighting sighting)
{
    private const double ShortestLeaseS = 1;
    private const double LongestLeaseS = 300;
    private const int Halvings = 10;

    private readonly Meddler _meddler = new(scene, sighting);
    private Ramp _ramp = sighting.Attempt.Ramp;
    private Stage? _reached;

    private Attempt Attempt => sighting.Attempt;

    public async Task PlayAsync(GatewayClient client, CancellationToken cancellation)
    {
        _ramp = _ramp.SeeksLimit ? await SteepestAsync(client, cancellation) : _ramp;
        sighting.Checked = (await CheckAsync(client, _ramp, includeTables: true, cancellation)).Tables;
        Fault? vanishing = Attempt.Find(FaultKind.VanishedClient);
        string lease = await LeaseAsync(client, vanishing is null ? LongestLeaseS : ShortestLeaseS, cancellation);
        try
        {
            for (Stage stage = Stage.Upload; stage <= Stage.Fire; stage++)
            {
                await EnterAsync(stage, cancellation);
                if (stage == Stage.Fire && Attempt.Has(FaultKind.MissingTrigger))
                {
                    scene.Clocks.GatewayHurries = true;
                    break;
                }

                _reached = stage;
                await AskAsync(client, lease, stage, cancellation);
                if (stage == vanishing?.Stage)
                {
                    scene.Clocks.GatewayHurries = true;
                    return;
                }
            }

            await FollowAsync(client, cancellation);
            if (sighting.Told!.State == ShotState.Holding && Attempt.Find(FaultKind.PanelChange) is { Stage: Stage.Fire } change)
            {
                // The record of the shot is closed first, or it would take the change for a part of it.
                sighting.Outputs = scene.Bench.Simulator.LastShot;
                await _meddler.TurnKnobAsync(change, cancellation);
            }
        }
        finally
        {
            if (vanishing is null)
            {
                await ReleaseAsync(client, lease, cancellation);
            }
        }
    }

    /// <summary>Sends again every request that went out, as a client does that did not hear the answers.</summary>
    public async Task RepeatAsync(GatewayClient client, CancellationToken cancellation)
    {
        string lease = await LeaseAsync(client, LongestLeaseS, cancellation);
        try
        {
            for (Stage stage = Stage.Upload; stage <= _reached; stage++)
            {
                await AskAsync(client, lease, stage, cancellation, again: true);
            }
        }
        finally
        {
            await ReleaseAsync(client, lease, cancellation);
        }
    }

    private static async Task<string> LeaseAsync(GatewayClient client, double durationS, CancellationToken cancellation)
    {
        var request =
            new AcquireLeaseRequest { RequestId = GatewayClient.NewRequestId(), Owner = "campaign", DurationS = durationS, Wait = true };
        return (await client.AnswerAsync(client.Rpc.AcquireLeaseAsync(request, cancellationToken: cancellation))).LeaseId;
    }

    private static Task<ReleaseLeaseResponse> ReleaseAsync(GatewayClient client, string lease, CancellationToken cancellation) =>
        client.AnswerAsync(client.Rpc.ReleaseLeaseAsync(new() { LeaseId = lease }, cancellationToken: cancellation));

    private Protos.V1.Waveform Message(Ramp ramp) => ramp.ToWaveform(scene.Bench.Apparatus.Coil.TrapHz).ToMessage();

    private Task<CheckWaveformResponse> CheckAsync(GatewayClient client, Ramp ramp, bool includeTables, CancellationToken cancellation)
    {
        var check = new CheckWaveformRequest { Waveform = Message(ramp), Options = Attempt.Options, IncludeTables = includeTables };
        return client.AnswerAsync(client.Rpc.CheckWaveformAsync(check, cancellationToken: cancellation));
    }

    /// <summary>The most of the ramp's change that the gateway accepts, to a thousandth. The bench shows whether it was right to.</summary>
    private async Task<Ramp> SteepestAsync(GatewayClient client, CancellationToken cancellation)
    {
        Ramp accepted = _ramp with { TrapChange = 0 };
        for (int halving = 1; halving <= Halvings; halving++)
        {
            Ramp steeper = accepted with { TrapChange = accepted.TrapChange + Math.ScaleB(_ramp.TrapChange, -halving) };
            accepted = (await CheckAsync(client, steeper, includeTables: false, cancellation)).Verdict.Playable ? steeper : accepted;
        }

        return accepted;
    }

    /// <summary>What happens in the lab before a stage's request.</summary>
    private async Task EnterAsync(Stage stage, CancellationToken cancellation)
    {
        if (stage == Stage.Arm)
        {
            scene.Referee.SendUnaskedEdge();
        }

        scene.Injector.Enter(stage);
        if (Attempt.Find(FaultKind.SecondGateway) is { } intrusion && intrusion.Stage == stage)
        {
            await _meddler.StartGatewayAsync(intrusion);
        }

        if (stage != Stage.Wait)
        {
            return;
        }

        if (Attempt.Find(FaultKind.PanelChange) is { } change && (change.Stage == stage || Attempt.Options.Ending != Ending.Hold))
        {
            await _meddler.TurnKnobAsync(change with { Stage = stage }, cancellation);
        }

        await TickingClock.UntilAsync(
            () => !scene.Injector.IsWaiting || scene.Product.Core.Status.Current.Shot?.State != ShotState.Armed, cancellation);
    }

    private async Task AskAsync(GatewayClient client, string lease, Stage stage, CancellationToken cancellation, bool again = false)
    {
        string id = scene.Sabotage == Sabotage.NoDuplicateCheck ? GatewayClient.NewRequestId() : $"{Attempt.Label} {stage}";
        long shotId = sighting.Told?.Id ?? 0;
        Shot? told = null;
        if (stage == Stage.Upload)
        {
            var upload = new UploadShotRequest
            {
                RequestId = id,
                LeaseId = lease,
                Waveform = Message(_ramp),
                Options = Attempt.Options,
                Label = Attempt.Label,
            };
            told = (await client.AnswerAsync(client.Rpc.UploadShotAsync(upload, cancellationToken: cancellation))).Shot;
        }
        else if (stage == Stage.Arm)
        {
            var arm = new ArmShotRequest { RequestId = id, LeaseId = lease, ShotId = shotId };
            told = (await client.AnswerAsync(client.Rpc.ArmShotAsync(arm, cancellationToken: cancellation))).Shot;
        }
        else if (stage == Stage.Fire && !scene.Bench.Simulator.Hardware.HasSequencer)
        {
            sighting.Asked = true;
            var trigger = new TriggerShotRequest { RequestId = id, LeaseId = lease, ShotId = shotId };
            told = (await client.AnswerAsync(client.Rpc.TriggerShotAsync(trigger, cancellationToken: cancellation))).Shot;
        }
        else if (stage == Stage.Fire && !again)
        {
            scene.Referee.SendAskedEdge();
        }

        Hear(told, cancellation);
    }

    private async Task FollowAsync(GatewayClient client, CancellationToken cancellation)
    {
        var request = new AwaitShotRequest { ShotId = sighting.Told!.Id };
        Hear((await client.AnswerAsync(client.Rpc.AwaitShotAsync(request, cancellationToken: cancellation))).Shot, cancellation);
    }

    // What a gateway says after it was killed does not count.
    private void Hear(Shot? shot, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        sighting.Told = shot ?? sighting.Told;
    }
}
