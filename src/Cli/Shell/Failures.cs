using System.Net.Sockets;
using Bridge.DeviceGateway;
using Bridge.Waveforms;

namespace Bridge.Cli.Shell;

/// <summary>What each kind of failure means to the user.</summary>
internal static class Failures
{
    public static (ExitStatus Status, string Message) Explain(Exception error, bool stopRequested) => error switch
    {
        AggregateException { InnerException: { } first } => Explain(first, stopRequested),
        InputException or DeviceException { BlamesInput: true } => (ExitStatus.InputRefused, error.Message),
        OperationCanceledException when stopRequested => (ExitStatus.Interrupted, "Stopped."),
        DeviceException or IOException or SocketException or TimeoutException => (ExitStatus.DeviceFailed, error.Message),
        UnauthorizedAccessException => (ExitStatus.InputRefused, $"{error.Message} Check its permissions."),
        _ => (ExitStatus.Defect, $"This is a defect in becbridge. Please report it with the command and its files.\n{error}"),
    };
}
