using Microsoft.Extensions.Time.Testing;

namespace Bridge.Hil.Campaign;

/// <summary>Keeps pace with real time when it hurries, and otherwise crawls. It loses the time in which the process does not run.</summary>
internal sealed class TickingClock : FakeTimeProvider, IDisposable
{
    private const int Crawl = 10;

    private readonly PeriodicTimer _ticks = new(TimeSpan.FromMilliseconds(20));

    public TickingClock(Func<bool> hurries) => _ = RunAsync(hurries);

    public void Dispose() => _ticks.Dispose();

    private async Task RunAsync(Func<bool> hurries)
    {
        while (await _ticks.WaitForNextTickAsync())
        {
            // A timer's callback runs on the thread that moves the clock, and must not hold up the next tick.
            _ = Task.Run(() => Advance(hurries() ? _ticks.Period : _ticks.Period / Crawl));
        }
    }
}
