using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Protos.V1;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// The life of one shot, from top to bottom in <see cref="RunAsync"/>. Requests only tell it to go on or to stop,
/// so nothing else speaks to the instruments meanwhile, and every way out but success ends in the safe state.
/// </summary>
internal sealed class ShotRun(ShotContext context, ShotPlan plan, Shot shot, Lease lease) : IDisposable
{
    // A generator plays on every edge until it is disarmed, so an external edge must be noticed soon.
    private static readonly TimeSpan EdgePoll = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LinkPoll = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly ShotDiary _diary = new(context, shot);
    private readonly Playback _playback = new(context.Outputs, plan, context.Options.Drivers.Clock);
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _armAsked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _triggerAsked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _nextShotAsked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Ending? _ending;
    private bool _over;

    public Lease Lease => lease;

    public Shot Shot => _diary.Shot;

    /// <summary>Whether it ended by trying to make the outputs safe.</summary>
    public bool WentSafe { get; private set; }

    private ShotSettings Settings => plan.Apparatus.Shot;

    /// <summary>Never throws.</summary>
    public async Task RunAsync()
    {
        try
        {
            await LoadAsync(_stop.Token);
            await ArmAsync(_stop.Token);
            await FireAsync(_stop.Token);
            await FinishAsync(_stop.Token);
        }
        catch (Exception error)
        {
            if (error is not (InstrumentException or JournalException)
                && !(error is OperationCanceledException && _stop.IsCancellationRequested))
            {
                context.Telemetry.Defect(error);
            }

            if (error is InstrumentException)
            {
                _playback.NoteInstrumentFault();
            }

            await GoSafeAsync(Stop(ShotState.Faulted, error.Message));
        }
    }

    public void Arm(RequestStamp request) =>
        Proceed(ShotState.Verified, ShotState.Arming, Settings.ExternalTrigger ? Fired.Unknown : Fired.No, request, _armAsked);

    public void Trigger(RequestStamp request) => Proceed(ShotState.Armed, ShotState.Firing, Fired.Unknown, request, _triggerAsked);

    public void Abort(string reason) => Stop(ShotState.Aborted, reason);

    public void AbortUnlessFired(string reason)
    {
        lock (_gate)
        {
            if (Shot.State < ShotState.Firing)
            {
                Abort(reason);
            }
        }
    }

    /// <summary>Ends, or refuses to end, in favour of a new shot.</summary>
    public void MakeWay()
    {
        lock (_gate)
        {
            if (Shot.State is ShotState.Arming or ShotState.Armed && _ending is null)
            {
                throw GatewayException.NotNow(Reasons.WrongState, $"Shot {Shot.Id} is armed. Fire it or abort it first.");
            }

            AbortUnlessFired("Another shot was uploaded in its place.");
            _nextShotAsked.TrySetResult();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            // A source that is being cancelled must live until its callbacks have run. It holds no timer or handle.
            _over = true;
            if (_ending is null)
            {
                _stop.Dispose();
            }
        }
    }

    private async Task LoadAsync(CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        _diary.Move(ShotState.Uploading);
        await _playback.UploadAsync(stop);
        _diary.Move(ShotState.Verifying);
        await _playback.VerifyAsync(_diary.Note, stop);
        stop.ThrowIfCancellationRequested();
        _diary.Move(ShotState.Verified);
    }

    private async Task ArmAsync(CancellationToken stop)
    {
        await _armAsked.Task.WaitAsync(stop);
        await _playback.ArmAsync(stop);
        stop.ThrowIfCancellationRequested();
    }

    private async Task FireAsync(CancellationToken stop)
    {
        long armedAt = context.Clock.GetTimestamp();
        _diary.Move(ShotState.Armed);
        bool triggered = Settings.ExternalTrigger
            ? await PollAsync(armedAt, Settings.TriggerTimeoutS, EdgePoll, _triggerAsked.Task, _playback.HasStartedAsync, stop)
            : await PollAsync(armedAt, Settings.TriggerTimeoutS, LinkPoll, _triggerAsked.Task, Never(_playback.RequireWaitingAsync), stop);
        if (!triggered)
        {
            throw Ends(ShotState.Aborted, Invariant($"No trigger came within {Settings.TriggerTimeoutS} s (shot.trigger_timeout_s)."));
        }

        if (!Settings.ExternalTrigger)
        {
            await _playback.RequireWaitingAsync(stop);
            stop.ThrowIfCancellationRequested();
            await _playback.TriggerAsync();
        }

        // Started first: until a generator is disarmed it plays on every edge, and that must not wait for the disk.
        var playing = _playback.PlayAsync(stop);
        _diary.MoveRegardless(ShotState.Firing, Fired.Yes);
        await playing;
    }

    private async Task FinishAsync(CancellationToken stop)
    {
        if (Settings.End == ShotEnding.Hold)
        {
            long heldAt = context.Clock.GetTimestamp();
            await _playback.RequireHoldingAsync(stop);
            _diary.Move(ShotState.Holding);
            if (!await PollAsync(heldAt, Settings.HoldTimeoutS, LinkPoll, _nextShotAsked.Task, Never(_playback.RequireHoldingAsync), stop))
            {
                throw Ends(ShotState.Done, Invariant($"The hold ended after {Settings.HoldTimeoutS} s (shot.hold_timeout_s)."));
            }

            _diary.MoveRegardless(ShotState.Ending, Fired.Yes);
        }

        _diary.MoveRegardless(ShotState.Done, Fired.Yes);
    }

    private async Task GoSafeAsync(Ending ending)
    {
        // Started first, so that a disk that hangs cannot hold it up.
        var safe = context.Outputs.MakeSafeAsync();
        _diary.MoveRegardless(ShotState.Ending, _playback.Fired, ending.Reason);
        await safe;
        WentSafe = true;
        string[] unknown = [.. context.Outputs.Both.Where(output => output.State == OutputState.Unknown).Select(output => output.Name)];
        _diary.MoveRegardless(
            unknown.Length == 0 ? ending.State : ShotState.Faulted,
            _playback.Fired,
            unknown.Length == 0 ? ending.Reason : $"{ending.Reason} The {string.Join(" and the ", unknown)} could not be confirmed safe.");
    }

    /// <summary>Waits for a request, or for <paramref name="look"/> to say yes. False means that the time ran out.</summary>
    private async Task<bool> PollAsync(
        long since, double timeoutS, TimeSpan interval, Task asked, Func<CancellationToken, Task<bool>> look, CancellationToken stop)
    {
        while (context.Clock.GetElapsedTime(since).TotalSeconds < timeoutS)
        {
            await asked.WaitAsync(interval, context.Clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            stop.ThrowIfCancellationRequested();
            if (asked.IsCompleted || await look(stop))
            {
                return true;
            }
        }

        return false;
    }

    private static Func<CancellationToken, Task<bool>> Never(Func<CancellationToken, Task> check) => async stop =>
    {
        await check(stop);
        return false;
    };

    private void Proceed(ShotState from, ShotState to, Fired fired, RequestStamp request, TaskCompletionSource go)
    {
        lock (_gate)
        {
            if (Shot.State != from || _ending is not null)
            {
                string state = _ending is null ? Shot.State.Word() : $"stopping ({_ending.Reason.TrimEnd('.')})";
                throw GatewayException.NotNow(Reasons.WrongState, $"Shot {Shot.Id} is {state}, and this request needs it {from.Word()}.");
            }

            try
            {
                _diary.Move(to, fired, request);
            }
            catch (JournalException error)
            {
                Stop(ShotState.Faulted, error.Message);
                throw;
            }

            go.SetResult();
        }
    }

    private OperationCanceledException Ends(ShotState state, string reason) => new(Stop(state, reason).Reason);

    /// <summary>The first cause to arrive stands.</summary>
    private Ending Stop(ShotState state, string reason)
    {
        lock (_gate)
        {
            if (_ending is null && !_over)
            {
                _ending = new Ending(state, reason);
                _ = _stop.CancelAsync();
            }

            return _ending ?? new Ending(state, reason);
        }
    }

    private sealed record Ending(ShotState State, string Reason);
}
