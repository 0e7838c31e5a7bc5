namespace Bridge.Simulator;

/// <summary>
/// Real time, except that a delay is jumped over instead of waited for. Give it to the simulator and to whatever waits for the
/// simulated hardware. Never give it to a time-out, which would expire at once.
/// </summary>
internal sealed class SkippingClock : TimeProvider
{
    private readonly long _origin = System.GetTimestamp();
    private long _skippedTicks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => System.GetElapsedTime(_origin).Ticks + Interlocked.Read(ref _skippedTicks);

    public override DateTimeOffset GetUtcNow() => System.GetUtcNow().AddTicks(Interlocked.Read(ref _skippedTicks));

    public void Skip(TimeSpan time) => Interlocked.Add(ref _skippedTicks, time.Ticks);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        if (dueTime < TimeSpan.Zero || period > TimeSpan.Zero)
        {
            return System.CreateTimer(callback, state, dueTime, period);
        }

        Skip(dueTime);
        return System.CreateTimer(callback, state, TimeSpan.Zero, period);
    }
}
