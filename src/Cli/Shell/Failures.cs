using System.Net.Sockets;
using Bridge.DeviceGateway.Errors;
using Bridge.Waveforms;
using Grpc.Core;

namespace Bridge.Cli.Shell;

/// <summary>What each kind of failure means to the user.</summary>
internal static class Failures
{
    public static (ExitStatus Status, string Message) Explain(Exception error, bool stopRequested) => error switch
    {
        AggregateException { InnerException: { } first } => Explain(first, stopRequested),
        CommandFailedException failed => (failed.Status, failed.Message),
        InputException => (ExitStatus.InputRefused, FlagNames.In(error.Message)),
        OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } when stopRequested =>
            (ExitStatus.Interrupted, "Stopped."),
        GatewayException { Code: StatusCode.InvalidArgument } => (ExitStatus.InputRefused, error.Message),
        GatewayException or JournalException or InstrumentException => (ExitStatus.DeviceFailed, error.Message),
        RpcException { StatusCode: StatusCode.InvalidArgument } refusal => (ExitStatus.InputRefused, refusal.Status.Detail),
        RpcException rpc => (ExitStatus.DeviceFailed, $"The gateway failed ({rpc.StatusCode}): {rpc.Status.Detail}"),
        IOException or SocketException or TimeoutException => (ExitStatus.DeviceFailed, error.Message),
        UnauthorizedAccessException => (ExitStatus.InputRefused, $"{error.Message} Check its permissions."),
        _ => (ExitStatus.Defect, $"This is a defect in becbridge. Please report it with the command and its files.\n{error}"),
    };
}
