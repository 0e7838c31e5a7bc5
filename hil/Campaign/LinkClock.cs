using Microsoft.Extensions.Time.Testing;

namespace Bridge.Hil.Campaign;

/// <summary>
/// The time in which replies are late. It keeps pace with real time while a fault is being waited out, and otherwise crawls, so that
/// a busy machine adds no time-outs of its own to those that the seed asks for.
/// </summary>
internal sealed class LinkClock : FakeTimeProvider, IDisposable
{
    private const int Crawl = 10;

    private readonly PeriodicTimer _ticks = new(TimeSpan.FromMilliseconds(20));

    public LinkClock(Func<bool> hurries) => _ = RunAsync(hurries);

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
