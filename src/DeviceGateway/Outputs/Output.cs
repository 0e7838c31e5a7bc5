using Bridge.Apparatus.Actuators;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Options;
using Bridge.Protos.V1;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>
/// One instrument, and what the gateway knows of its output. That is nothing, until it has been made safe.
/// Calls take turns, and going safe waits only for the call in hand on this instrument.
/// </summary>
internal sealed class Output : IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _turn = new(1);
    private readonly IInstrument _instrument;
    private readonly StatusBoard _status;
    private readonly Telemetry _telemetry;
    private readonly TimeProvider _linkClock;
    private volatile ITimer? _silenceTimer;
    private TimeSpan _allowedSilence;
    private volatile bool _unreachable;
    private Task? _goingSafe;

    public Output(DeviceBinding binding, GatewayOptions options, StatusBoard status, Telemetry telemetry)
    {
        Binding = binding;
        _status = status;
        _telemetry = telemetry;
        _linkClock = options.Drivers.LinkClock;
        _instrument = options.OpenInstrument(binding, options.Drivers with { Trace = options.Drivers.Trace + Hear, Overdue = ShowOverdue });
        status.Update(now => now.Devices.Add(new DeviceStatus { Device = Name, Output = OutputState.Unknown }));
    }

    public DeviceBinding Binding { get; }

    public string Name => Binding.Name;

    public TrafficLog Traffic { get; } = new();

    public OutputState State => Entry(_status.Current).Output;

    /// <summary>Why the last attempt to make it safe failed, or null.</summary>
    public InstrumentException? SafeFailure { get; private set; }

    /// <summary>Says where a shot has put the output. A shot that was stopped has no say any more.</summary>
    /// <param name="state">The new state.</param>
    /// <param name="level">The level in words, or null to keep the last.</param>
    /// <param name="stop">Stops the shot.</param>
    public void Mark(OutputState state, string? level, CancellationToken stop) => _status.Update(now =>
    {
        if (!stop.IsCancellationRequested)
        {
            Entry(now).Output = state;
            Entry(now).LastLevel = level ?? Entry(now).LastLevel;
        }
    });

    /// <summary>Makes a call in its turn, and keeps the link's status. A failure's message names the device.</summary>
    /// <param name="call">Gets the instrument, and a token for both ways of giving up.</param>
    /// <param name="allowedSilence">How long the instrument may say nothing. Null leaves that to the driver's own time-outs.</param>
    /// <param name="stop">Once it is cancelled no call begins, so none can follow the safe level.</param>
    public async Task<T> CallAsync<T>(Func<IInstrument, CancellationToken, Task<T>> call, TimeSpan? allowedSilence, CancellationToken stop)
    {
        await _turn.WaitAsync(stop);
        try
        {
            stop.ThrowIfCancellationRequested();
            return await TrackAsync(() => allowedSilence is { } limit ? CallUnlessSilentAsync(call, limit, stop) : call(_instrument, stop));
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <inheritdoc cref="CallAsync{T}"/>
    public Task CallAsync(Func<IInstrument, CancellationToken, Task> call, TimeSpan? allowedSilence, CancellationToken stop) => CallAsync(
        async (instrument, token) =>
        {
            await call(instrument, token);
            return true;
        },
        allowedSilence,
        stop);

    public Task<PlayState> ReadStateAsync(TimeSpan? allowedSilence, CancellationToken stop) =>
        CallAsync((instrument, token) => instrument.ReadStateAsync(token), allowedSilence, stop);

    /// <summary>Starts at once, or joins an attempt under way. Never throws: the output ends safe and confirmed, or unknown.</summary>
    public Task MakeSafeAsync()
    {
        lock (_gate)
        {
            return _goingSafe ??= Task.Run(GoSafeAsync);
        }
    }

    /// <summary>Makes the output safe if it is unknown. No shot is live then, so this disturbs none.</summary>
    public Task RecoverAsync()
    {
        lock (_gate)
        {
            return State == OutputState.Unknown ? MakeSafeAsync() : Task.CompletedTask;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _instrument.DisposeAsync();
        _turn.Dispose();
    }

    private async Task GoSafeAsync()
    {
        await _turn.WaitAsync();
        if (_unreachable)
        {
            _status.Update(now => Entry(now).Output = OutputState.Unknown);
        }

        bool confirmed = await TryMakeSafeAsync();
        lock (_gate)
        {
            _goingSafe = null;
            _status.Update(now =>
            {
                Entry(now).Output = confirmed ? OutputState.Safe : OutputState.Unknown;
                Entry(now).LastLevel = confirmed ? "" : Entry(now).LastLevel;
            });
        }

        _turn.Release();
    }

    private async Task<bool> TryMakeSafeAsync()
    {
        try
        {
            await TrackAsync(async () =>
            {
                // The safe level goes first, since an instrument whose replies are lost may still obey.
                await _instrument.MakeSafeAsync(CancellationToken.None);
                if (State == OutputState.Unknown)
                {
                    string identity = await _instrument.ConnectAsync(CancellationToken.None);
                    _status.Update(now => Entry(now).Identity = identity);
                }

                return true;
            });
            SafeFailure = null;
            _telemetry.MadeSafe(Name);
            return true;
        }
        catch (InstrumentException error)
        {
            SafeFailure = error;
            return false;
        }
        catch (Exception error)
        {
            _telemetry.Defect(error);
            return false;
        }
    }

    private async Task<T> TrackAsync<T>(Func<Task<T>> call)
    {
        try
        {
            var result = await call();
            _unreachable = false;
            SetProblem("");
            return result;
        }
        catch (InstrumentException error)
        {
            _unreachable = error.Fault is InstrumentFault.Link or InstrumentFault.Timeout;
            _telemetry.DeviceFailed(Name, error.Message, isNews: Entry(_status.Current).Problem != error.Message);
            SetProblem(error.Message);
            throw new InstrumentException(error.Fault, $"The {Name} failed: {error.Message}", error);
        }
    }

    // A driver asks three times over some seconds. While an output is armed or live, that is too long to wait.
    private async Task<T> CallUnlessSilentAsync<T>(
        Func<IInstrument, CancellationToken, Task<T>> call, TimeSpan allowedSilence, CancellationToken stop)
    {
        var silent = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var timer = _linkClock.CreateTimer(_ => silent.TrySetResult(), null, allowedSilence, Timeout.InfiniteTimeSpan);
        _allowedSilence = allowedSilence;
        _silenceTimer = timer;
        try
        {
            var answer = call(_instrument, giveUp.Token);
            await Task.WhenAny(answer, silent.Task);
            if (answer.IsCompleted)
            {
                return await answer;
            }

            // Not awaited: the other output must not wait while this driver clears up. The driver takes its next call in turn.
            await giveUp.CancelAsync();
            throw new InstrumentException(
                InstrumentFault.Timeout, Invariant($"It said nothing for {allowedSilence.TotalSeconds:0.###} s. Check its link."));
        }
        finally
        {
            _silenceTimer = null;
        }
    }

    private void Hear(Traffic traffic)
    {
        Traffic.Add(traffic);
        if (!traffic.Sent)
        {
            _silenceTimer?.Change(_allowedSilence, Timeout.InfiniteTimeSpan);
        }
    }

    // Only the status changes, so a slow instrument loses no shot by it. The call's end has the last word.
    private void ShowOverdue(string problem)
    {
        if (Entry(_status.Current).Connected)
        {
            SetProblem(problem);
            _telemetry.DeviceLate(Name, problem);
        }
    }

    private void SetProblem(string problem) => _status.Update(now =>
    {
        Entry(now).Connected = problem.Length == 0;
        Entry(now).Problem = problem;
    });

    private DeviceStatus Entry(GatewayStatus status) => status.Devices.First(device => device.Device == Name);
}
