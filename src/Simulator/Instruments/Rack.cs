using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Instruments;

/// <summary>One pass through an instrument's table.</summary>
/// <param name="Instrument">Who played it.</param>
/// <param name="StartNs">When it began.</param>
/// <param name="EndNs">When it ends, unless it is cut short.</param>
/// <param name="OnTriggerLine">An edge on the line started it, or it sent one. That makes it part of a shot.</param>
internal sealed record TableRun(Emulator Instrument, long StartNs, long EndNs, bool OnTriggerLine);

/// <summary>What the instruments of one bench share: the clock, the trigger line, the list of incidents and one lock.</summary>
internal sealed class Rack(TimeProvider clock, bool lineRestsHigh = true)
{
    private const int MostIncidents = 1000;

    private readonly long _origin = clock.GetTimestamp();
    private readonly Queue<Incident> _incidents = new();

    /// <summary>Raised under the lock.</summary>
    public event Action<TableRun>? Started;

    /// <summary>Raised under the lock, with the time, before anything acts on an output.</summary>
    public event Action<long>? Acting;

    public Lock Gate { get; } = new();

    public TriggerLine Line { get; } = new(lineRestsHigh);

    public long NowNs => clock.GetElapsedTime(_origin).Ticks * TimeSpan.NanosecondsPerTick;

    /// <summary>Runs an action under the lock, at one instant.</summary>
    public void Act(Action<long> action)
    {
        lock (Gate)
        {
            long now = NowNs;
            Acting?.Invoke(now);
            action(now);
        }
    }

    public async Task WaitUntilAsync(long timeNs, CancellationToken cancellation)
    {
        for (long left = timeNs - NowNs; left > 0; left = timeNs - NowNs)
        {
            // Delays count whole milliseconds, in 32 bits.
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Min(Math.Ceiling(left / 1e6), int.MaxValue)), clock, cancellation);
        }
    }

    public void Announce(TableRun playback) => Started?.Invoke(playback);

    public void Report(long timeNs, IncidentKind kind, string text)
    {
        // A flood of rejected commands must not push a broken limit out of the list.
        var incident = new Incident(timeNs, kind, text);
        if (_incidents.Count < (incident.BreaksLimit ? 2 * MostIncidents : MostIncidents))
        {
            _incidents.Enqueue(incident);
        }
    }

    /// <summary>The incidents since the last call.</summary>
    public Incident[] TakeIncidents()
    {
        lock (Gate)
        {
            Incident[] incidents = [.. _incidents];
            _incidents.Clear();
            return incidents;
        }
    }
}
