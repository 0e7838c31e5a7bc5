using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Tests.Shots;

public sealed class RepeatedRequestTests
{
    [Fact]
    public async Task Ten_copies_of_each_request_at_once_make_one_shot()
    {
        await using var rig = await Rig.StartAsync();
        var upload = rig.Request();
        static Task<T[]> TenTimes<T>(Func<Task<T>> call) => Task.WhenAll(Enumerable.Range(0, 10).Select(_ => Task.Run(call)));

        long id = Assert.Single((await TenTimes(() => rig.UploadAsync(upload))).Distinct());
        await TenTimes(() => rig.ArmAsync(id, "arm"));
        await TenTimes(() => rig.TriggerAsync(id, "fire"));
        await rig.AwaitAsync(id);

        Assert.Equal(["safe", "connect", "upload", "verify", "arm", "trigger", "disarm"], rig.Coil.Calls);
    }

    [Fact]
    public async Task Old_requests_that_arrive_again_after_a_restart_arm_and_fire_nothing()
    {
        using var folder = new TempFolder();
        GatewayOptions OnDisk(GatewayOptions options) => options with { JournalPath = folder.PathOf("shots.db") };
        UploadShotRequest upload;
        await using (var before = await Rig.StartAsync(OnDisk))
        {
            upload = before.Request();
            await before.ArmAsync(await before.UploadAsync(upload), "arm");
            await before.TriggerAsync(1, "fire");
            await before.AwaitAsync(1);
            await before.AbortAsync("stop");
        }

        await using var rig = await Rig.StartAsync(OnDisk);
        long next = await rig.ArmedAsync();
        string[] calls = rig.Coil.Calls;

        Assert.Equal(1, await rig.UploadAsync(upload));
        Assert.Equal(ShotState.Done, (await rig.ArmAsync(1, "arm")).State);
        Assert.Equal(ShotState.Done, (await rig.TriggerAsync(1, "fire")).State);
        Assert.Equal(ShotState.Armed, (await rig.AbortAsync("stop")).Shot.State);
        await Rig.RefusalAsync(Reasons.RequestIdReused, () => rig.TriggerAsync(next, "fire"));
        Assert.Equal(calls, rig.Coil.Calls);
    }

    [Fact]
    public async Task An_id_that_is_missing_or_used_for_another_waveform_is_refused_but_never_stops_an_abort()
    {
        await using var rig = await Rig.StartAsync();
        var request = rig.Request();
        await rig.UploadAsync(request);
        request.Waveform.Trap[1] = 1.05;

        await Rig.RefusalAsync(Reasons.RequestIdReused, () => rig.UploadAsync(request));
        await Rig.RefusalAsync(Reasons.InvalidRequest, () => rig.ArmAsync(1, ""));
        Assert.Equal(ShotState.Aborted, (await rig.AbortAsync(request.RequestId)).Shot.State);
    }
}
