using System.Threading.Channels;

namespace Bridge.DeviceGateway.Monitoring;

/// <summary>
/// Writes log lines or notes in order, away from whoever has them.
/// A log that is paused, full or closed costs lines, and never delays an output.
/// </summary>
internal sealed class BackgroundQueue : IDisposable
{
    private const int LinesKept = 1000;
    private static readonly TimeSpan LongestFlush = TimeSpan.FromSeconds(1);

    private readonly Channel<Action> _lines =
        Channel.CreateBounded<Action>(new BoundedChannelOptions(LinesKept) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly Task _writing;

    // A write that blocks keeps its thread. On a small computer the pool would then have none left for going safe.
    public BackgroundQueue() =>
        _writing = Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Add(Action writeLine) => _lines.Writer.TryWrite(writeLine);

    /// <summary>Gives the last lines a moment to be written.</summary>
    public void Dispose()
    {
        _lines.Writer.TryComplete();
        _writing.Wait(LongestFlush);
    }

    private void Write()
    {
        foreach (var writeLine in _lines.Reader.ReadAllAsync().ToBlockingEnumerable())
        {
            try
            {
                writeLine();
            }
            catch (Exception)
            {
                // There is nowhere left to say that the log has failed.
            }
        }
    }
}
