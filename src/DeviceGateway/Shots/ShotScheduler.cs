using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Outputs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// Gives the instruments to one shot at a time, in order. Going safe never queues: it starts at once, and then takes a turn
/// only to keep the next shot waiting until it is through.
/// </summary>
internal sealed class ShotScheduler(ShotContext context) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _instruments = new(1);
    private ShotRun? _run;
    private long _abortCount;
    private string _abortReason = "";
    private bool _closed;

    public ShotRun? Run => Volatile.Read(ref _run);

    /// <summary>Read when a request arrives, so that an abort also stops a shot that is still being checked.</summary>
    public long AbortCount => Volatile.Read(ref _abortCount);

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
                if (_abortCount != abortCount)
                {
                    run.Abort(_abortReason);
                }
                else if (lease.HasEnded)
                {
                    run.Abort("Its lease was given back.");
                }
            }

            _ = Task.Run(() => PlayAsync(run));
            return run;
        }
        catch
        {
            // A hold may just have been ended for this shot, and nothing else would bring it down.
            await YieldAfterAsync(context.Outputs.AreSafe ? Task.CompletedTask : context.Outputs.MakeSafeAsync());
            throw;
        }
    }

    /// <summary>The outputs have started for their safe level when this returns. The task ends when they are safe, or unknown.</summary>
    public async Task AbortAsync(string reason, bool close = false)
    {
        Task safe;
        Task turn;
        lock (_gate)
        {
            _abortCount++;
            _abortReason = reason;
            _closed |= close;
            safe = _run?.Abort(reason) ?? context.Outputs.MakeSafeAsync();
            turn = _instruments.WaitAsync();
        }

        // What follows writes to the journal, which must not hold up the caller.
        await turn.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await YieldAfterAsync(safe);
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

    /// <summary>Tries again to make an unknown output safe.</summary>
    public async Task RecoverAsync(Output output)
    {
        await output.RecoverAsync();
        if (output.State == OutputState.Safe && await _instruments.WaitAsync(0))
        {
            await YieldAfterAsync(Task.CompletedTask);
        }
    }

    /// <summary>Between shots: makes both outputs safe if this one has gone silent, was changed, or is armed unasked.</summary>
    public async Task ProbeAsync(Output output, CancellationToken cancellation)
    {
        var last = Run;
        if (_instruments.CurrentCount == 0 || await RestsSoundlyAsync(output, cancellation))
        {
            return;
        }

        // A shot that has begun since makes its own checks.
        if (await _instruments.WaitAsync(0, cancellation))
        {
            await YieldAfterAsync(Run == last ? context.Outputs.MakeSafeAsync() : Task.CompletedTask);
        }
    }

    public void Dispose() => _instruments.Dispose();

    private async Task<bool> RestsSoundlyAsync(Output output, CancellationToken cancellation)
    {
        try
        {
            // An output that rests where a shot left it is live, so its driver gets no time to ask again and again.
            TimeSpan? allowedSilence = output.State == OutputState.Safe ? null : context.Options.Drivers.ReplyTimeout;
            return await output.ReadStateAsync(allowedSilence, cancellation) is not (PlayState.Armed or PlayState.Playing);
        }
        catch (InstrumentException)
        {
            return false;
        }
    }

    private void Require(Lease lease)
    {
        if (_closed)
        {
            throw StatusBoard.ShuttingDown();
        }

        if (lease.HasEnded)
        {
            throw LeaseKeeper.NotHeld();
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
        using (run)
        {
            await YieldAfterAsync(run.RunAsync());
        }
    }

    /// <summary>Ends a turn. No shot is live then, so an output that is safe now is safe after every shot in the journal.</summary>
    private async Task YieldAfterAsync(Task work)
    {
        try
        {
            await work;
            foreach (var output in context.Outputs.Both.Where(output => output.State == OutputState.Safe))
            {
                context.Journal.NoteSafe(output.Name);
            }
        }
        finally
        {
            _instruments.Release();
        }
    }
}
