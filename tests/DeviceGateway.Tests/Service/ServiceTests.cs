using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Security;
using Bridge.DeviceGateway.Service;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Grpc.Reflection.V1;

namespace Bridge.DeviceGateway.Tests.Service;

public sealed class ServiceTests : IAsyncLifetime
{
    private readonly Rig _rig = new();
    private GatewayHost _host = null!;
    private GatewayClient _client = null!;

    private static CancellationToken Token => Rig.Token;

    public async ValueTask InitializeAsync()
    {
        _host = await GatewayHost.StartAsync(_rig.Options(), Token);
        _client = new GatewayClient(_host.Url);
    }

    [Fact]
    public async Task The_description_declares_the_limits_and_the_output_that_drops_during_an_upload()
    {
        var description = await _client.DescribeAsync(Token);

        Assert.Equal([("coil", false), ("lattice", true)], description.Devices.Select(device => (device.Device, device.HoldsDuringUpload)));
        Assert.Contains(new Limit { Name = "coil.supply_volts", Unit = "V", Bound = 30 }, description.Limits);
        Assert.Equal(new PlayOptions { Ending = Ending.Return, HoldMs = 2 }, description.Defaults);
    }

    [Fact]
    public async Task A_watcher_without_the_lease_sees_the_shot_through()
    {
        using var watch = _client.Rpc.WatchStatus(new(), cancellationToken: Token);
        await using var lease = await _client.LeaseAsync("player", wait: false, Token);

        await lease.PlayAsync(Samples.Ramp, null, "watched", null, Token);

        var seen = await watch.ResponseStream.ReadAllAsync(Token).FirstAsync(item => item.Status.Shot?.State == ShotState.Done, Token);
        Assert.Equal(("player", "watched"), (seen.Status.Owner, seen.Status.Shot.Label));
    }

    [Fact]
    public async Task A_refusal_arrives_with_its_reason_and_verdict()
    {
        await using var lease = await _client.LeaseAsync("player", wait: false, Token);
        var saw = Samples.Rows([.. Enumerable.Range(0, 200).Select(row => (row * 10.0, 1.0 + (row % 2 * 3), row % 2 * 3.0))]);

        var error = await Rig.RefusalAsync(Reasons.LimitBroken, () => lease.PlayAsync(saw, null, "", null, Token));

        Assert.Equal(StatusCode.InvalidArgument, error.Code);
        Assert.Equal((await _client.CheckAsync(saw, null, Token)).Margins, error.Verdict!.Margins);
    }

    [Fact]
    public async Task A_client_that_is_stopped_mid_shot_aborts_it()
    {
        using var stop = new CancellationTokenSource();
        await using var lease = await _client.LeaseAsync("player", wait: false, Token);
        var begun = _rig.Lattice.HangAt("disarm");
        var playing = lease.PlayAsync(Samples.Ramp, null, "", null, stop.Token);
        await begun;

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => playing);
        Assert.Equal(ShotState.Aborted, _host.Core.Status.Current.Shot.State);
        Assert.True(_rig.Coil.IsSafe && _rig.Lattice.IsSafe);
    }

    [Fact]
    public async Task A_wait_ends_at_its_deadline_and_gives_up_its_place()
    {
        await using (await _client.LeaseAsync("first", wait: false, Token))
        {
            using var channel = GrpcChannel.ForAddress(_host.Url);
            var call = new GatewayService.GatewayServiceClient(channel)
                .AcquireLeaseAsync(
                    new() { RequestId = "late", Wait = true }, deadline: DateTime.UtcNow.AddMilliseconds(50), cancellationToken: Token);
            Assert.Equal(StatusCode.DeadlineExceeded, (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).StatusCode);
        }

        // Should the server have granted the lease before it heard of the deadline, that lapses.
        var next = _client.LeaseAsync("next", wait: true, Token);
        while (await Task.WhenAny(next, Task.Delay(20, Token)) != next)
        {
            _rig.Clock.Advance(TimeSpan.FromSeconds(_host.Core.Status.Current.Owner == "anonymous" ? 10 : 0));
        }

        await using var lease = await next;
        Assert.Equal("next", (await _client.StatusAsync(Token)).Owner);
    }

    [Fact]
    public async Task Sizes_past_the_stated_limits_are_refused()
    {
        await using var lease = await _client.LeaseAsync("player", wait: false, Token);
        var tooLong = new Protos.V1.Waveform { TimeUs = { new double[RequestLimits.WaveformRows + 1] } };
        var tooBig = new CheckWaveformRequest { Waveform = new() { TimeUs = { new double[RequestLimits.MessageBytes / 8] } } };

        await Rig.RefusalAsync(
            Reasons.InvalidRequest,
            () => _client.AnswerAsync(_client.Rpc.CheckWaveformAsync(new() { Waveform = tooLong }, cancellationToken: Token)));
        await Rig.RefusalAsync(Reasons.InvalidRequest, () => lease.PlayAsync(Samples.Ramp, null, new string('x', 1001), null, Token));
        var error = await Assert.ThrowsAsync<GatewayException>(
            () => _client.AnswerAsync(_client.Rpc.CheckWaveformAsync(tooBig, cancellationToken: Token)));
        Assert.Equal(StatusCode.ResourceExhausted, error.Code);
    }

    [Fact]
    public async Task Health_follows_the_blockers_and_reflection_lists_the_service()
    {
        using var channel = GrpcChannel.ForAddress(_host.Url);
        async Task<HealthCheckResponse.Types.ServingStatus> Health(string service) =>
            (await new Health.HealthClient(channel).CheckAsync(new() { Service = service }, cancellationToken: Token)).Status;
        using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo(cancellationToken: Token);
        await reflection.RequestStream.WriteAsync(new() { ListServices = "" }, Token);
        await reflection.ResponseStream.MoveNext(Token);

        Assert.Contains(
            "becbridge.v1.GatewayService", reflection.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name));
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, await Health("becbridge.v1.GatewayService"));
        _rig.Coil.FailAt("safe");
        await _client.AbortAsync("", Token);
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.NotServing, await Health(""));
    }

    [Fact]
    public async Task A_gateway_whose_port_is_taken_touches_no_instrument()
    {
        await using var second = new Rig();

        await Assert.ThrowsAsync<InputException>(
            () => GatewayHost.StartAsync(second.Options() with { Listen = ListenAddress.Parse(_host.Url, null) }, Token));

        Assert.Empty(second.Coil.Calls);
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _host.DisposeAsync();
        await _rig.DisposeAsync();
    }
}
