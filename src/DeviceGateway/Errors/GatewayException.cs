using Bridge.DeviceGateway.Api;
using Bridge.Protos.V1;
using Grpc.Core;

namespace Bridge.DeviceGateway.Errors;

/// <summary>A request that the gateway refused or could not carry out. Client and server throw it alike.</summary>
/// <param name="code">Its gRPC status.</param>
/// <param name="reason">One of <see cref="Reasons"/>.</param>
/// <param name="message">Cause and remedy.</param>
internal sealed class GatewayException(StatusCode code, string reason, string message) : DeviceException(message, null)
{
    public StatusCode Code => code;

    public string Reason => reason;

    public override bool BlamesInput => code == StatusCode.InvalidArgument;

    /// <summary>Present when a waveform breaks a limit.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Present when a shot was stopped.</summary>
    public Shot? Shot { get; init; }

    public static GatewayException Stopped(Shot shot) => new(
        StatusCode.Aborted,
        shot.State == ShotState.Aborted ? Reasons.ShotAborted : Reasons.ShotFaulted,
        $"Shot {shot.Id} {(shot.State == ShotState.Faulted ? "" : "was ")}{shot.State.Word()}: {shot.Reason}")
    { Shot = shot };

    public static GatewayException NoSuchShot(long id) =>
        new(StatusCode.NotFound, Reasons.NoSuchShot, $"The journal has no shot {id}. Use the id that UploadShot returned.");

    public static GatewayException Invalid(string message) => new(StatusCode.InvalidArgument, Reasons.InvalidRequest, message);

    public static GatewayException NotNow(string reason, string message) => new(StatusCode.FailedPrecondition, reason, message);
}
