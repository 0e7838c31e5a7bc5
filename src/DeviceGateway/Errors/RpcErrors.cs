using Bridge.Protos.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Bridge.DeviceGateway.Errors;

/// <summary>Carries the gateway's refusals over gRPC, as a status with details.</summary>
internal sealed class RpcErrors : Interceptor
{
    private const string Domain = "becbridge";

    // Details travel in a header, and some clients take no more than 8 KiB of those.
    private const int MostViolations = 4;
    private const int LongestText = 600;

    public static GatewayException FromRpc(RpcException error)
    {
        var status = error.GetRpcStatus();
        return new GatewayException(error.StatusCode, status?.GetDetail<ErrorInfo>()?.Reason ?? "", error.Status.Detail)
        {
            Verdict = status?.GetDetail<Verdict>(),
            Shot = status?.GetDetail<Shot>(),
        };
    }

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception error) when (ToRpc(error) is { } rpc)
        {
            throw rpc;
        }
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            await continuation(request, responseStream, context);
        }
        catch (Exception error) when (ToRpc(error) is { } rpc)
        {
            throw rpc;
        }
    }

    private static RpcException? ToRpc(Exception error) => error switch
    {
        GatewayException refusal => Status(refusal.Code, refusal.Reason, refusal.Message, Brief(refusal.Verdict), Brief(refusal.Shot)),
        JournalException => Status(StatusCode.ResourceExhausted, Reasons.JournalFailed, error.Message),
        OperationCanceledException => new RpcException(Grpc.Core.Status.DefaultCancelled),
        _ => null,
    };

    private static RpcException Status(StatusCode code, string reason, string message, params IMessage?[] details) => new Google.Rpc.Status
    {
        Code = (int)code,
        Message = Brief(message),
        Details = { details.Prepend(new ErrorInfo { Domain = Domain, Reason = reason }).OfType<IMessage>().Select(Any.Pack) },
    }.ToRpcException();

    private static Verdict? Brief(Verdict? verdict) =>
        verdict is null ? null : new Verdict { Margins = { verdict.Margins }, Violations = { verdict.Violations.Take(MostViolations) } };

    private static Shot? Brief(Shot? shot) =>
        shot is null ? null : new Shot { Id = shot.Id, State = shot.State, Fired = shot.Fired, Reason = Brief(shot.Reason) };

    private static string Brief(string text)
    {
        int bytes = 0;
        string kept = string.Concat(text.EnumerateRunes().TakeWhile(rune => (bytes += rune.Utf8SequenceLength) <= LongestText));
        return bytes > LongestText ? $"{kept}..." : kept;
    }
}
