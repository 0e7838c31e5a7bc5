using System.Runtime.InteropServices;

namespace Bridge.Cli.Shell;

/// <summary>How a command that drives hardware stays on duty: its terminal and its log cannot freeze it, kill it or make it deaf.</summary>
internal sealed class HardwareDuty : IDisposable
{
    // SIGXFSZ on Linux and macOS: a file, such as the log, has reached its size limit.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly List<PosixSignalRegistration> _ignored = [];

    public HardwareDuty()
    {
        if (!OperatingSystem.IsWindows())
        {
            // Ctrl-Z would freeze the process with its outputs live.
            _ignored.Add(PosixSignalRegistration.Create(PosixSignal.SIGTSTP, signal => signal.Cancel = true));
            _ignored.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
        }
    }

    /// <summary>Says that the command is ready, and returns when it is asked to stop, even if the terminal never took the words.</summary>
    public static async Task AnnounceAndWaitAsync(Action announce, CancellationToken stop)
    {
        // Not in a thread of the pool, which going safe needs.
        var announcing = Task.Factory.StartNew(announce, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await announcing.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _ignored.ForEach(registration => registration.Dispose());
}
