using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>Gives the instruments to one job at a time, in order: a shot, or making the outputs safe.</summary>
internal sealed class ShotScheduler(ShotContext context) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _instruments = new(1);
    private ShotRun? _run;
    private (long Count, string Reason) _aborts = (0, "");
    private bool _closed;

    public ShotRun? Run => Volatile.Read(ref _run);

    /// <summary>Read when a request arrives, so that an abort also stops a shot that is still being checked.</summary>
    public long AbortCount
    {
        get
        {
            lock (_gate)
            {
                return _aborts.Count;
            }
        }
    }

    public void RequireUnblocked()
    {
        if (context.Status.Current.Blockers is { Count: > 0 } blockers)
        {
            throw GatewayException.NotNow(Reasons.Blocked, $"The gateway arms nothing at present. {string.Join(" ", blockers)}");
        }
    }

    /// <summary>Ends what the last shot has left, journals the new one, and starts its upload.</summary>
    public async Task<ShotRun> StartAsync(ShotPlan plan, string label, Lease lease, RequestStamp request, long abortCount)
    {
        RequireUnblocked();
        Task turn;
        lock (_gate)
        {
            Require(lease);
            _run?.MakeWay();
            turn = _instruments.WaitAsync();
        }

        await turn;
        try
        {
            RequireUnblocked();
            var run = new ShotRun(context, plan, Journal(plan, label, lease, request), lease);
            lock (_gate)
            {
                _run = run;
                if (_aborts.Count != abortCount || lease.HasEnded)
                {
                    run.Abort(_aborts.Count != abortCount ? _aborts.Reason : "Its lease was given back.");
                }
            }

            _ = Task.Run(() => PlayAsync(run));
            return run;
        }
        catch
        {
            // A hold may just have been ended for this shot, and nothing else would bring it down.
            await MakeSafeAndYieldAsync(() => !context.Outputs.AreSafe);
            throw;
        }
    }

    /// <summary>Takes effect at once. The task ends when the outputs are safe, or unknown.</summary>
    public async Task AbortAsync(string reason, bool close = false)
    {
        ShotRun? stopped;
        Task turn;
        lock (_gate)
        {
            (_aborts, _closed) = ((_aborts.Count + 1, reason), _closed || close);
            stopped = _run is { Shot.State: < ShotState.Done } ? _run : null;
            stopped?.Abort(reason);
            turn = _instruments.WaitAsync();
        }

        await turn;
        await MakeSafeAndYieldAsync(() => stopped is not { WentSafe: true });
    }

    public void LeaseGivenBack(Lease lease)
    {
        lock (_gate)
        {
            if (_run?.Lease == lease)
            {
                _run.AbortUnlessFired("Its lease was given back.");
            }
        }
    }

    /// <summary>Tries again whatever blocks arming. It never disturbs a shot.</summary>
    public async Task RecoverAsync()
    {
        context.Journal.Recover();
        Task turn;
        lock (_gate)
        {
            // While a shot is live, no output is unknown. A shot that starts after this must wait its turn.
            if (!HasUnknownOutput())
            {
                return;
            }

            turn = _instruments.WaitAsync();
        }

        await turn;
        try
        {
            var unknown = context.Outputs.Both.Where(output => output.State == OutputState.Unknown);
            await Task.WhenAll(unknown.Select(output => output.MakeSafeAsync()));
        }
        finally
        {
            _instruments.Release();
        }
    }

    /// <summary>Between shots: makes the outputs safe if an instrument has gone silent, or is armed though the gateway did not arm it.</summary>
    public async Task ProbeAsync(CancellationToken cancellation)
    {
        var last = Run;
        if (_instruments.CurrentCount == 0 || HasUnknownOutput())
        {
            return;
        }

        bool sound = true;
        try
        {
            await context.Outputs.ForBothAsync(
                async (output, token) =>
                {
                    if (await output.ReadStateAsync(token) is PlayState.Armed or PlayState.Playing)
                    {
                        sound = false;
                    }
                },
                cancellation);
        }
        catch (InstrumentException)
        {
            sound = false;
        }

        if (!sound && await _instruments.WaitAsync(0, cancellation))
        {
            await MakeSafeAndYieldAsync(() => Run == last);
        }
    }

    public void Dispose() => _instruments.Dispose();

    private bool HasUnknownOutput() => context.Outputs.Both.Any(output => output.State == OutputState.Unknown);

    private void Require(Lease lease)
    {
        if (_closed || lease.HasEnded)
        {
            throw _closed ? StatusBoard.ShuttingDown() : LeaseKeeper.NotHeld();
        }
    }

    private Shot Journal(ShotPlan plan, string label, Lease lease, RequestStamp request)
    {
        var now = context.Now;
        var shot = new Shot
        {
            Label = label,
            Owner = lease.Owner,
            State = ShotState.Checked,
            Fired = Fired.No,
            CreateTime = now,
            UpdateTime = now,
            Options = Messages.Options(plan.Apparatus.Shot, plan.Uncompensated),
            Simulated = context.Options.Simulated,
        };
        var content = Messages.Content(plan);
        context.Journal.Write(writer => shot.Id = writer.Add(shot, content, request));
        context.Status.Update(status => status.Shot = shot);
        foreach (var output in context.Outputs.Both)
        {
            // What went over the links between shots belongs to no shot.
            output.Traffic.Drain();
        }

        return shot;
    }

    private async Task PlayAsync(ShotRun run)
    {
        try
        {
            await run.RunAsync();
        }
        finally
        {
            run.Dispose();
            _instruments.Release();
        }
    }

    private async Task MakeSafeAndYieldAsync(Func<bool> needed)
    {
        try
        {
            if (needed())
            {
                await context.Outputs.MakeSafeAsync();
            }
        }
        finally
        {
            _instruments.Release();
        }
    }
}
