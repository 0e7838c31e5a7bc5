using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.Protos.V1;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// The life of one shot, from top to bottom in <see cref="RunAsync"/>. Requests only tell it to go on or to stop,
/// so nothing else speaks to the instruments meanwhile, and every way out but success ends in the safe state.
/// </summary>
internal sealed class ShotRun : IDisposable
{
    // Held while a request's move is written, so nothing that leads to the safe state may take it.
    private readonly Lock _moveGate = new();

    // Never held for longer than a few assignments.
    private readonly Lock _requestGate = new();
    private readonly ShotContext _context;
    private readonly ShotSettings _settings;
    private readonly ShotDiary _diary;
    private readonly ShotStop _stop;
    private readonly Playback _playback;
    private readonly TaskCompletionSource _armAsked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _triggerAsked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _nextShotAsked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ShotState _requested;
    private Task _instrumentWork = Task.CompletedTask;

    public ShotRun(ShotContext context, ShotPlan plan, Shot shot, Lease lease)
    {
        _context = context;
        _settings = plan.Apparatus.Shot;
        _diary = new ShotDiary(context, shot);
        _stop = new ShotStop(context.Outputs);
        _playback = new Playback(context, plan, shot.Id, _stop);
        Lease = lease;
    }

    public Lease Lease { get; }

    public Shot Shot => _diary.Shot;

    /// <summary>The state, counting a request that is still being written.</summary>
    private ShotState Furthest => (ShotState)Math.Max((int)Shot.State, (int)_requested);

    /// <summary>Never throws.</summary>
    public async Task RunAsync()
    {
        try
        {
            await LoadAsync();
            await PlayAsync();
        }
        catch (Exception error)
        {
            _playback.Fail(error);
            await RecordEndingAsync(_stop.Cause!);
        }

        await _stop.CloseAsync();
    }

    public void Arm(RequestStamp request) =>
        Proceed(ShotState.Verified, ShotState.Arming, _settings.ExternalTrigger ? Fired.Unknown : Fired.No, request, _armAsked);

    public void Trigger(RequestStamp request) => Proceed(ShotState.Armed, ShotState.Firing, Fired.Unknown, request, _triggerAsked);

    /// <inheritdoc cref="ShotStop.Request"/>
    public Task? Abort(string reason) => _stop.Request(ShotState.Aborted, reason);

    public void AbortUnlessFired(string reason)
    {
        lock (_requestGate)
        {
            if (Furthest < ShotState.Firing)
            {
                Abort(reason);
            }
        }
    }

    /// <summary>Ends, or refuses to end, in favour of a new shot.</summary>
    public void MakeWay()
    {
        lock (_requestGate)
        {
            if (Furthest is ShotState.Arming or ShotState.Armed && _stop.Cause is null)
            {
                throw GatewayException.NotNow(Reasons.WrongState, $"Shot {Shot.Id} is armed. Fire it or abort it first.");
            }

            AbortUnlessFired("Another shot was uploaded in its place.");
            _nextShotAsked.TrySetResult();
        }
    }

    public void Dispose() => _stop.Dispose();

    private async Task LoadAsync()
    {
        _stop.Token.ThrowIfCancellationRequested();
        _diary.Move(ShotState.Uploading);
        await ReachAsync(_instrumentWork = _playback.UploadAsync(), ShotState.Verifying);
        await ReachAsync(_instrumentWork = _playback.VerifyAsync(_diary.Note), ShotState.Verified);
    }

    private async Task PlayAsync()
    {
        // From here on the instruments' work runs ahead, and the record follows it. A generator plays on every edge until it is
        // disarmed, and a hold must end on time, so neither may wait for the disk.
        var armed = ArmWhenAskedAsync();
        var fired = FireAfterAsync(armed);
        var played = FollowAfterAsync(fired);
        bool holds = _settings.End == ShotEnding.Hold;
        _instrumentWork = holds ? HoldAfterAsync(played) : played;

        await ReachAsync(armed, ShotState.Armed);
        await WaitForAsync(fired);
        _diary.MoveRegardless(ShotState.Firing, Fired.Yes);
        await WaitForAsync(played);
        if (holds)
        {
            await ReachAsync(played, ShotState.Holding);
            await WaitForAsync(_instrumentWork);
            _diary.MoveRegardless(ShotState.Ending, Fired.Yes);
        }

        _diary.MoveRegardless(ShotState.Done, Fired.Yes);
    }

    private async Task ArmWhenAskedAsync()
    {
        await _playback.WatchUntilAsync(_armAsked.Task, Timeout.InfiniteTimeSpan);
        await _playback.ArmAsync();
    }

    private async Task FireAfterAsync(Task armed)
    {
        await armed;
        var trigger = _settings.ExternalTrigger ? _playback.ExpectEdge() : _triggerAsked.Task;
        if (!await _playback.WatchUntilAsync(trigger, TimeSpan.FromSeconds(_settings.TriggerTimeoutS)))
        {
            throw Stop(ShotState.Aborted, Invariant($"No trigger came within {_settings.TriggerTimeoutS} s (shot.trigger_timeout_s)."));
        }

        if (!_settings.ExternalTrigger)
        {
            await _playback.TriggerAsync();
        }
    }

    private async Task FollowAfterAsync(Task fired)
    {
        await fired;
        await _playback.FollowAsync(thenHolds: _settings.End == ShotEnding.Hold);
    }

    private async Task HoldAfterAsync(Task played)
    {
        await played;
        if (!await _playback.WatchUntilAsync(_nextShotAsked.Task, TimeSpan.FromSeconds(_settings.HoldTimeoutS)))
        {
            throw Stop(ShotState.Done, Invariant($"The hold ended after {_settings.HoldTimeoutS} s (shot.hold_timeout_s)."));
        }
    }

    private async Task ReachAsync(Task work, ShotState state)
    {
        await WaitForAsync(work);
        _stop.Token.ThrowIfCancellationRequested();
        _diary.Move(state);
    }

    // It goes on in a thread of its own, because the write that follows must not hold up the work that has just ended.
    private async Task WaitForAsync(Task work) => await work.WaitAsync(_stop.Token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);

    private async Task RecordEndingAsync(StopCause cause)
    {
        lock (_moveGate)
        {
            _diary.MoveRegardless(ShotState.Ending, _playback.Fired, cause.Reason);
        }

        await _instrumentWork.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _stop.CloseAsync();
        string[] unknown = [.. _context.Outputs.Both.Where(output => output.State == OutputState.Unknown).Select(output => output.Name)];
        if (unknown.Length > 0)
        {
            cause = new StopCause(ShotState.Faulted, $"{cause.Reason} The {string.Join(" and the ", unknown)} could not be confirmed safe.");
        }

        _diary.MoveRegardless(cause.State, _playback.Fired, cause.Reason);
    }

    private void Proceed(ShotState from, ShotState to, Fired fired, RequestStamp request, TaskCompletionSource go)
    {
        lock (_moveGate)
        {
            Accept(from, to);
            try
            {
                _diary.Move(to, fired, request);
            }
            catch (JournalException error)
            {
                _stop.Request(ShotState.Faulted, error.Message);
                throw;
            }

            go.SetResult();
        }
    }

    private void Accept(ShotState from, ShotState to)
    {
        lock (_requestGate)
        {
            var cause = _stop.Cause;
            if (Shot.State != from || cause is not null)
            {
                string state = cause is null ? Shot.State.Word() : $"stopping ({cause.Reason.TrimEnd('.')})";
                throw GatewayException.NotNow(Reasons.WrongState, $"Shot {Shot.Id} is {state}, and this request needs it {from.Word()}.");
            }

            _requested = to;
        }
    }

    private OperationCanceledException Stop(ShotState state, string reason)
    {
        _stop.Request(state, reason);
        return new OperationCanceledException(reason);
    }
}
