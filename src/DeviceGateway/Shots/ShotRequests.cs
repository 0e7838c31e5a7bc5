using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Grpc.Core;

namespace Bridge.DeviceGateway.Shots;

/// <summary>The requests that move a shot. Each is checked, needs the lease, and has no second effect when it is repeated.</summary>
internal sealed class ShotRequests(ShotContext context, ShotScheduler scheduler, LeaseKeeper leases, FileGuard files) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _uploads = new(1);
    private readonly AbortIds _abortIds = new(context.Journal.Reader);

    public ShotPlan Plan(Protos.V1.Waveform? waveform, PlayOptions? options)
    {
        if (waveform is null || waveform.TimeUs.Count > RequestLimits.WaveformRows)
        {
            throw GatewayException.Invalid($"A request needs a waveform of at most {RequestLimits.WaveformRows} rows. Send fewer.");
        }

        // A verdict against limits that the file no longer states would mislead.
        if (files.CheckApparatus() is { } change)
        {
            throw GatewayException.NotNow(Reasons.Blocked, $"The gateway checks and arms nothing at present. {change}");
        }

        try
        {
            return ShotPlanner.Plan(context.Options.Apparatus, waveform.ToWaveform(), options?.ToPlanOptions(), context.Wiring);
        }
        catch (InputException error)
        {
            throw GatewayException.Invalid(error.Message);
        }
    }

    public async Task<UploadShotResponse> UploadAsync(UploadShotRequest request, CancellationToken cancellation)
    {
        long abortCount = scheduler.AbortCount;
        string label = RequestLimits.Text(request.Label, "label");
        var content = new UploadShotRequest { Waveform = request.Waveform, Options = request.Options, Label = label };
        var stamp = RequestStamp.Of(RequestLimits.RequestId(request.RequestId), content);
        if (context.Journal.Repeats(stamp) is { } earlier)
        {
            return new()
            {
                Shot = await ReachAsync(earlier, ShotState.Verified, null, cancellation),
                Verdict = context.Journal.Reader.Record(earlier)?.Verdict,
            };
        }

        return await leases.UseAsync(request.LeaseId, async lease =>
        {
            var plan = Playable(Plan(request.Waveform, request.Options));
            files.RequireUnblocked();
            ShotRun? run = null;
            long id;
            await _uploads.WaitAsync(cancellation);
            try
            {
                // Its twin may have overtaken this request while it was being checked.
                id = context.Journal.Repeats(stamp) ?? (run = await scheduler.StartAsync(plan, label, lease, stamp, abortCount)).Shot.Id;
            }
            finally
            {
                _uploads.Release();
            }

            var shot = await ReachAsync(id, ShotState.Verified, run, cancellation);
            return new UploadShotResponse { Shot = shot, Verdict = plan.Verdict.ToMessage() };
        });
    }

    public Task<Shot> ArmAsync(ArmShotRequest request, CancellationToken cancellation)
    {
        var stamp = RequestStamp.Of(RequestLimits.RequestId(request.RequestId), new ArmShotRequest { ShotId = request.ShotId });
        return ProceedAsync(
            stamp,
            request.LeaseId,
            request.ShotId,
            run => run.Arm(stamp),
            run => ReachAsync(request.ShotId, ShotState.Armed, run, cancellation));
    }

    public Task<Shot> TriggerAsync(TriggerShotRequest request, CancellationToken cancellation)
    {
        if (context.Options.Apparatus.Shot.ExternalTrigger)
        {
            throw GatewayException.NotNow(
                Reasons.WrongState, "This apparatus is triggered by the lab's sequencer. Arm the shot, and await it.");
        }

        var stamp = RequestStamp.Of(RequestLimits.RequestId(request.RequestId), new TriggerShotRequest { ShotId = request.ShotId });
        return ProceedAsync(stamp, request.LeaseId, request.ShotId, run => run.Trigger(stamp), async _ => Sound(
            await WaitAsync(
                request.ShotId, shot => shot.State.IsFinal() || shot is { Fired: Fired.Yes, State: not ShotState.Ending }, cancellation)));
    }

    public async Task<GatewayStatus> AbortAsync(AbortRequest request)
    {
        // Nothing about the request, and no fault of the journal, is a reason not to abort. Only a true repeat is.
        bool hasId = request.RequestId.Length is > 0 and <= RequestLimits.IdLength;
        if (hasId && !_abortIds.Add(request.RequestId))
        {
            return context.Status.Current;
        }

        string words = RequestLimits.OneLine(request.Reason);
        var safe = scheduler.AbortAsync(words.Length == 0 ? "A client aborted it." : $"A client aborted it: {words}");
        if (hasId)
        {
            context.Journal.TryWrite(writer => writer.Remember(AbortIds.StampOf(request.RequestId), context.Status.Current.Shot?.Id ?? 0));
        }

        await safe;
        return context.Status.Current;
    }

    public Task<Shot> AwaitAsync(long id, CancellationToken cancellation) =>
        WaitAsync(id, shot => shot.State.HasReached(ShotState.Holding), cancellation);

    public void Dispose() => _uploads.Dispose();

    private static Shot Sound(Shot shot) => shot.State.IsFailure() ? throw GatewayException.Stopped(shot) : shot;

    private ShotPlan Playable(ShotPlan plan)
    {
        if (!plan.Playable)
        {
            var verdict = plan.Verdict.ToMessage();
            context.Telemetry.Refused(verdict.Violations[0]);
            throw new GatewayException(StatusCode.InvalidArgument, Reasons.LimitBroken, plan.Verdict.Explain()) { Verdict = verdict };
        }

        return plan;
    }

    private Task<Shot> ProceedAsync(
        RequestStamp stamp, string leaseId, long shotId, Action<ShotRun> proceed, Func<ShotRun?, Task<Shot>> follow) =>
        context.Journal.Repeats(stamp) is not null ? follow(null) : leases.UseAsync(leaseId, lease =>
        {
            ShotRun? run = null;
            lock (_gate)
            {
                if (context.Journal.Repeats(stamp) is null)
                {
                    run = RunOf(shotId, lease);
                    files.RequireUnblocked();
                    proceed(run);
                }
            }

            return follow(run);
        });

    private ShotRun RunOf(long id, Lease lease)
    {
        var shot = Sound(context.Journal.Find(id) ?? throw GatewayException.NoSuchShot(id));
        return scheduler.Run is { } run && run.Shot.Id == id && run.Lease == lease
            ? run
            : throw GatewayException.NotNow(
                Reasons.WrongState, $"Shot {id} is {shot.State.Word()}, and not this lease's to play. Upload it anew.");
    }

    // A client that stops waiting for its upload or its arming does not know the outcome, so the shot must not stay live.
    private async Task<Shot> ReachAsync(long id, ShotState goal, ShotRun? started, CancellationToken cancellation)
    {
        try
        {
            return Sound(await WaitAsync(id, shot => shot.State.HasReached(goal), cancellation));
        }
        catch (OperationCanceledException)
        {
            started?.AbortUnlessFired("Its client cancelled the request, or the request's deadline passed.");
            throw;
        }
    }

    private Task<Shot> WaitAsync(long id, Func<Shot, bool> done, CancellationToken cancellation) => context.Status.WaitAsync(
        () => (context.Journal.Find(id) ?? throw GatewayException.NoSuchShot(id)) is var shot && done(shot) ? shot : null, cancellation);
}
