using Bridge.Protos.V1;
using Grpc.Core;

namespace Bridge.DeviceGateway.Service;

/// <summary>The gRPC service. Every rule is in <see cref="Gateway"/>.</summary>
internal sealed class GrpcGateway(Gateway gateway) : GatewayService.GatewayServiceBase
{
    public override Task<DescribeApparatusResponse> DescribeApparatus(DescribeApparatusRequest request, ServerCallContext context) =>
        Task.FromResult(gateway.Description);

    public override Task<CheckWaveformResponse> CheckWaveform(CheckWaveformRequest request, ServerCallContext context) =>
        Task.FromResult(gateway.Check(request));

    public override Task<AcquireLeaseResponse> AcquireLease(AcquireLeaseRequest request, ServerCallContext context) =>
        gateway.AcquireLeaseAsync(request, context.CancellationToken);

    public override Task<RenewLeaseResponse> RenewLease(RenewLeaseRequest request, ServerCallContext context)
    {
        gateway.RenewLease(request.LeaseId);
        return Task.FromResult(new RenewLeaseResponse());
    }

    public override Task<ReleaseLeaseResponse> ReleaseLease(ReleaseLeaseRequest request, ServerCallContext context)
    {
        gateway.ReleaseLease(request.LeaseId);
        return Task.FromResult(new ReleaseLeaseResponse());
    }

    public override Task<UploadShotResponse> UploadShot(UploadShotRequest request, ServerCallContext context) =>
        gateway.Requests.UploadAsync(request, context.CancellationToken);

    public override async Task<ArmShotResponse> ArmShot(ArmShotRequest request, ServerCallContext context) =>
        new() { Shot = await gateway.Requests.ArmAsync(request, context.CancellationToken) };

    public override async Task<TriggerShotResponse> TriggerShot(TriggerShotRequest request, ServerCallContext context) =>
        new() { Shot = await gateway.Requests.TriggerAsync(request, context.CancellationToken) };

    public override async Task<AbortResponse> Abort(AbortRequest request, ServerCallContext context) =>
        new() { Status = await gateway.Requests.AbortAsync(request) };

    public override async Task<ClearFaultResponse> ClearFault(ClearFaultRequest request, ServerCallContext context) =>
        new() { Status = await gateway.ClearFaultAsync() };

    public override Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context) =>
        Task.FromResult(new GetStatusResponse { Status = gateway.Status.Current });

    public override async Task WatchStatus(
        WatchStatusRequest request, IServerStreamWriter<WatchStatusResponse> responseStream, ServerCallContext context)
    {
        await foreach (var status in gateway.Status.WatchAsync(context.CancellationToken))
        {
            await responseStream.WriteAsync(new WatchStatusResponse { Status = status }, context.CancellationToken);
        }
    }

    public override async Task<AwaitShotResponse> AwaitShot(AwaitShotRequest request, ServerCallContext context) =>
        new() { Shot = await gateway.Requests.AwaitAsync(request.ShotId, context.CancellationToken) };

    public override Task<GetShotResponse> GetShot(GetShotRequest request, ServerCallContext context) =>
        Task.FromResult(new GetShotResponse { Record = gateway.GetShot(request.ShotId) });

    public override Task<ListShotsResponse> ListShots(ListShotsRequest request, ServerCallContext context) =>
        Task.FromResult(gateway.ListShots(request));

    public override Task<AttachMeasurementResponse> AttachMeasurement(AttachMeasurementRequest request, ServerCallContext context)
    {
        gateway.Measurements.Attach(request);
        return Task.FromResult(new AttachMeasurementResponse());
    }

    public override async Task<GetMeasurementResponse> GetMeasurement(GetMeasurementRequest request, ServerCallContext context) =>
        new() { Measurement = await gateway.Measurements.GetAsync(request.ShotId, request.Wait, context.CancellationToken) };
}
