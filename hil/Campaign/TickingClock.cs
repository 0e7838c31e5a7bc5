using Microsoft.Extensions.Time.Testing;

namespace Bridge.Hil.Campaign;

/// <summary>
/// Runs at a multiple of real time, but loses the time in which the process does not run. It can be told to stop at a deadline.
/// </summary>
internal sealed class TickingClock : FakeTimeProvider, IDisposable
{
    public static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);

    private readonly Lock _gate = new();
    private readonly PeriodicTimer _ticks = new(Tick);
    private readonly List<TimeSpan> _stops = [];
    private TimeSpan _elapsed;

    public TickingClock(Func<int> pace) => _ = RunAsync(pace);

    /// <summary>A wait up to this long is a pause between commands and no time-out. It passes in real time, and is never stopped.</summary>
    public TimeSpan LongestPause { get; init; }

    public bool IsStopped
    {
        get
        {
            lock (_gate)
            {
                return _stops.Contains(_elapsed);
            }
        }
    }

    /// <summary>Looks once a tick until something is so.</summary>
    public static async Task UntilAsync(Func<bool> condition, CancellationToken cancellation)
    {
        while (!condition())
        {
            await Task.Delay(Tick, cancellation);
        }
    }

    /// <summary>The clock runs for so much longer, and then stands until the stop is disposed.</summary>
    public Stop StopIn(TimeSpan time)
    {
        lock (_gate)
        {
            _stops.Add(_elapsed + time);
            return new Stop(this, _elapsed + time);
        }
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        dueTime > TimeSpan.Zero && dueTime <= LongestPause
            ? System.CreateTimer(callback, state, dueTime, period)
            : base.CreateTimer(callback, state, dueTime, period);

    public void Dispose() => _ticks.Dispose();

    private async Task RunAsync(Func<int> pace)
    {
        while (await _ticks.WaitForNextTickAsync())
        {
            TimeSpan step = Take(Tick * pace());

            // A timer's callback runs on the thread that moves the clock, and must not hold up the next tick.
            _ = Task.Run(() => Advance(step));
        }
    }

    private TimeSpan Take(TimeSpan wanted)
    {
        lock (_gate)
        {
            TimeSpan before = _elapsed;
            _elapsed = _stops.Append(before + wanted).Min();
            return _elapsed - before;
        }
    }

    public sealed class Stop(TickingClock clock, TimeSpan at) : IDisposable
    {
        public bool IsReached
        {
            get
            {
                lock (clock._gate)
                {
                    return clock._elapsed == at;
                }
            }
        }

        public void Dispose()
        {
            lock (clock._gate)
            {
                clock._stops.Remove(at);
            }
        }
    }
}
