using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Tests.Leases;

public sealed class LeaseTests
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(Rig.LeaseS);

    [Fact]
    public async Task Only_the_holder_may_play_and_others_get_the_lease_in_turn()
    {
        await using var rig = await Rig.StartAsync();
        string first = rig.LeaseId;
        long id = await rig.UploadAsync();
        Assert.Contains(
            "'test'", (await Rig.RefusalAsync(Reasons.LeaseHeld, () => rig.AcquireAsync("other"))).Message, StringComparison.Ordinal);
        var (second, third) = (rig.AcquireAsync("second", wait: true), rig.AcquireAsync("third", wait: true));

        rig.Gateway.ReleaseLease(first);
        string secondId = await second;
        rig.Gateway.ReleaseLease(first);

        Assert.Equal("second", rig.Status.Owner);
        await Rig.RefusalAsync(Reasons.NoLease, () => rig.UploadAsync());
        Assert.Equal("Its lease was given back.", (await rig.AwaitAsync(id)).Reason);
        rig.Gateway.ReleaseLease(secondId);
        await third;
    }

    [Fact]
    public async Task A_client_that_vanishes_mid_shot_leaves_safe_outputs_and_a_free_gateway()
    {
        await using var rig = await Rig.StartAsync(
            Samples.Apparatus with { Shot = Samples.Apparatus.Shot with { TriggerTimeoutS = 1000 } });
        long id = await rig.ArmedAsync();

        rig.Clock.Advance(Lease * 0.9);
        rig.Gateway.RenewLease(rig.LeaseId);
        rig.Clock.Advance(Lease * 0.9);
        Assert.Equal("test", rig.Status.Owner);
        rig.Clock.Advance(Lease * 0.1);

        Assert.Equal("The lease of 'test' lapsed.", (await rig.AwaitAsync(id)).Reason);
        rig.AssertSafe();
        await Rig.RefusalAsync(Reasons.NoLease, () => rig.TriggerAsync(id));
        rig.LeaseId = await rig.AcquireAsync("next");
        Assert.Equal(ShotState.Done, (await rig.PlayAsync()).State);
    }

    [Fact]
    public async Task A_lapse_between_shots_makes_resting_outputs_safe()
    {
        await using var rig = await Rig.StartAsync();
        await rig.PlayAsync();

        rig.Clock.Advance(Lease);

        await rig.UntilAsync(status => status.Devices.All(device => device.Output == OutputState.Safe));
        rig.AssertSafe();
    }

    [Fact]
    public async Task A_lease_does_not_lapse_during_a_slow_upload()
    {
        await using var rig = await Rig.StartAsync();
        var finish = new TaskCompletionSource();
        var begun = rig.Lattice.HangAt("upload", finish.Task);
        var upload = rig.UploadAsync();
        await begun;

        rig.Clock.Advance(Lease * 2);
        finish.SetResult();

        Assert.Equal(ShotState.Armed, (await rig.ArmAsync(await upload)).State);
    }

    [Fact]
    public async Task A_repeated_request_gets_the_same_lease()
    {
        await using var rig = await Rig.StartAsync();
        rig.Gateway.ReleaseLease(rig.LeaseId);
        var request = new AcquireLeaseRequest { RequestId = "once" };

        Assert.Equal(await rig.Gateway.AcquireLeaseAsync(request, Rig.Token), await rig.Gateway.AcquireLeaseAsync(request, Rig.Token));
    }
}
