using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Shots;
using Bridge.Protos.V1;
using Bridge.Simulator;

namespace Bridge.Hil.Campaign;

/// <summary>The client and the lab's sequencer for one attempt, with the faults that are theirs.</summary>
internal sealed class Operator(Sighting sighting, Injector injector, SimulatedBench bench, Sabotage sabotage)
{
    private const double ShortestLeaseS = 1;
    private const double LongestLeaseS = 300;

    private Stage? _reached;

    private Attempt Attempt => sighting.Attempt;

    private Fault Fault => Attempt.Fault;

    public async Task PlayAsync(GatewayClient client, CancellationToken cancellation)
    {
        var check = new CheckWaveformRequest { Waveform = Attempt.Waveform.ToMessage(), Options = Attempt.Options, IncludeTables = true };
        sighting.Checked = (await client.AnswerAsync(client.Rpc.CheckWaveformAsync(check, cancellationToken: cancellation))).Tables;
        bool vanishes = Fault.Kind == FaultKind.VanishedClient;
        string lease = await LeaseAsync(client, vanishes ? ShortestLeaseS : LongestLeaseS, cancellation);
        try
        {
            for (Stage stage = Stage.Upload; stage <= Stage.Fire; stage++)
            {
                injector.Enter(stage);
                if (stage == Stage.Fire && Fault.Kind == FaultKind.MissingTrigger)
                {
                    break;
                }

                _reached = stage;
                await AskAsync(client, lease, stage, cancellation);
                if (vanishes && stage == Fault.Stage)
                {
                    return;
                }
            }

            await FollowAsync(client, cancellation);
        }
        finally
        {
            if (!vanishes)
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

    private async Task AskAsync(GatewayClient client, string lease, Stage stage, CancellationToken cancellation, bool again = false)
    {
        string id = sabotage == Sabotage.NoDuplicateCheck ? GatewayClient.NewRequestId() : $"{Attempt.Label} {stage}";
        long shotId = sighting.Told?.Id ?? 0;
        Shot? told = null;
        if (stage == Stage.Upload)
        {
            var upload = new UploadShotRequest
            {
                RequestId = id,
                LeaseId = lease,
                Waveform = Attempt.Waveform.ToMessage(),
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
        else if (!bench.Hardware.HasSequencer)
        {
            sighting.Asked = true;
            var trigger = new TriggerShotRequest { RequestId = id, LeaseId = lease, ShotId = shotId };
            told = (await client.AnswerAsync(client.Rpc.TriggerShotAsync(trigger, cancellationToken: cancellation))).Shot;
        }
        else if (!again)
        {
            sighting.Asked = true;
            bench.SendTrigger();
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
