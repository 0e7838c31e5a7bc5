using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.DeviceGateway.Client;

/// <summary>A client's hold on the gateway. Disposing it gives the lease back, which aborts a shot that has not fired.</summary>
internal sealed class LeasedGateway : IAsyncDisposable
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(30);

    private readonly GatewayClient _client;
    private readonly CancellationTokenSource _done = new();
    private readonly Task _renewing;

    public LeasedGateway(GatewayClient client, DescribeApparatusResponse description, AcquireLeaseResponse lease)
    {
        (_client, Description, Id) = (client, description, lease.LeaseId);
        _renewing = RenewAsync(TimeSpan.FromSeconds(lease.DurationS / 5));
    }

    public string Id { get; }

    public DescribeApparatusResponse Description { get; }

    /// <summary>Uploads, arms, triggers where that is the gateway's to do, and returns the shot when it is done or holding.</summary>
    /// <param name="waveform">With both of its scales.</param>
    /// <param name="options">What differs from the apparatus file.</param>
    /// <param name="label">Kept in the journal.</param>
    /// <param name="progress">Told when the shot is verified, armed and fired.</param>
    /// <param name="cancellation">Aborts the shot.</param>
    /// <exception cref="GatewayException">With the verdict of a refused waveform, or the shot that was stopped.</exception>
    public async Task<Shot> PlayAsync(
        Waveform waveform, PlayOptions? options, string label, Action<Shot>? progress, CancellationToken cancellation)
    {
        var rpc = _client.Rpc;
        try
        {
            var upload = new UploadShotRequest
            {
                RequestId = GatewayClient.NewRequestId(),
                LeaseId = Id,
                Waveform = waveform.ToMessage(),
                Options = options,
                Label = label,
            };
            var shot = (await _client.AnswerAsync(rpc.UploadShotAsync(upload, cancellationToken: cancellation))).Shot;
            progress?.Invoke(shot);

            var arm = new ArmShotRequest { RequestId = GatewayClient.NewRequestId(), LeaseId = Id, ShotId = shot.Id };
            shot = (await _client.AnswerAsync(rpc.ArmShotAsync(arm, cancellationToken: cancellation))).Shot;
            progress?.Invoke(shot);

            if (Description.Trigger == TriggerSource.Software)
            {
                var trigger = new TriggerShotRequest { RequestId = GatewayClient.NewRequestId(), LeaseId = Id, ShotId = shot.Id };
                shot = (await _client.AnswerAsync(rpc.TriggerShotAsync(trigger, cancellationToken: cancellation))).Shot;
                progress?.Invoke(shot);
            }

            shot = (await _client.AnswerAsync(rpc.AwaitShotAsync(new() { ShotId = shot.Id }, cancellationToken: cancellation))).Shot;
            return shot.State.IsFailure() ? throw GatewayException.Stopped(shot) : shot;
        }
        catch (OperationCanceledException) when (!_renewing.IsCompleted)
        {
            await TryAsync(token => _client.AbortAsync("its user stopped it.", token));
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _done.CancelAsync();
        await _renewing;
        await TryAsync(token => _client.AnswerAsync(_client.Rpc.ReleaseLeaseAsync(new() { LeaseId = Id }, cancellationToken: token)));
        _done.Dispose();
    }

    // If the gateway does not hear of it, the lease lapses, to the same effect or a safer one.
    private static async Task TryAsync(Func<CancellationToken, Task> call)
    {
        using var patience = new CancellationTokenSource(Farewell);
        await call(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task RenewAsync(TimeSpan interval)
    {
        while (!_done.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(interval, _done.Token);
                await _client.AnswerAsync(_client.Rpc.RenewLeaseAsync(new() { LeaseId = Id }, cancellationToken: _done.Token));
            }
            catch (Exception error) when (error is GatewayException or OperationCanceledException)
            {
                if (error is GatewayException { Reason: Reasons.NoLease })
                {
                    return;
                }
            }
        }
    }
}
