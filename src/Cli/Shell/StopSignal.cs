using System.Runtime.InteropServices;

namespace Bridge.Cli.Shell;

/// <summary>
/// The first Ctrl-C, SIGTERM, SIGQUIT or hang-up asks the command to stop cleanly. A further one, other than a hang-up, ends the
/// process at once.
/// </summary>
internal sealed class StopSignal : IDisposable
{
    // Wrappers such as 'dotnet run' and 'timeout' pass on a signal that the process group has had already.
    private const int EchoMs = 1000;

    // A terminal that is paused must not keep the process alive.
    private static readonly TimeSpan LongestLastWords = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstSignalMs;

    public StopSignal() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, Handle),
    ];

    /// <summary>Raised just before a further signal ends the process.</summary>
    public event Action? Forced;

    public CancellationToken Token => _stop.Token;

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref _firstSignalMs, Environment.TickCount64, 0);
        context.Cancel = context.Signal == PosixSignal.SIGHUP || Environment.TickCount64 - _firstSignalMs < EchoMs;
        _ = _stop.CancelAsync();
        if (!context.Cancel && Forced is { } lastWords)
        {
            Task.WaitAny([Task.Run(lastWords)], LongestLastWords);
        }
    }
}
