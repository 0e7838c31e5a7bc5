using Bridge.Apparatus;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using static Bridge.Protos.V1.ShotState;

namespace Bridge.DeviceGateway.Tests.Shots;

public sealed class ShotLifeTests
{
    private static readonly ApparatusSettings External =
        Samples.Apparatus with { Shot = Samples.Apparatus.Shot with { ExternalTrigger = true } };

    [Fact]
    public async Task A_shot_is_verified_before_it_is_armed_and_plays_once()
    {
        await using var rig = await Rig.StartAsync();

        var shot = await rig.PlayAsync();

        Assert.Equal((Done, Fired.Yes, 1, 1), (shot.State, shot.Fired, rig.Coil.Plays, rig.Lattice.Plays));
        Assert.Equal(["safe", "connect", "upload", "verify", "arm", "trigger", "disarm"], rig.Coil.Calls);
        Assert.Equal(["safe", "connect", "upload", "verify", "arm", "disarm"], rig.Lattice.Calls);
        Assert.Equal(
            [Checked, Uploading, Verifying, Verified, Arming, Armed, Firing, Done],
            rig.Gateway.GetShot(shot.Id).Events.Where(item => item.Device == "").Select(item => item.State));
    }

    [Fact]
    public void Every_live_state_can_be_stopped_and_no_final_one_can_be_left()
    {
        var states = Enum.GetValues<ShotState>();

        Assert.All(states.Where(state => state is >= Checked and <= Holding), state => Assert.True(state.CanMoveTo(ShotState.Ending)));
        Assert.All(states.Where(state => state.IsFinal()), state => Assert.DoesNotContain(states, next => state.CanMoveTo(next)));
        Assert.Equal([Armed], states.Where(state => state.CanMoveTo(Firing)));
    }

    [Fact]
    public async Task Eleven_amps_on_a_ten_amp_channel_are_refused_on_every_path_before_any_write()
    {
        await using var rig = await Rig.StartAsync(Samples.Apparatus with { Trap = Samples.Apparatus.Coil with { MaxAmps = 10 } });
        foreach (var (ending, uncompensated) in Enum.GetValues<Ending>().SelectMany(ending => new[] { (ending, false), (ending, true) }))
        {
            var request = rig.Request(Samples.Rows((0, 0.4, 0), (500, 0.55, 0)), ending);
            request.Options.Uncompensated = uncompensated;

            var check = rig.Gateway.Check(new() { Waveform = request.Waveform, Options = request.Options, IncludeTables = true });
            var error = await Rig.RefusalAsync(Reasons.LimitBroken, () => rig.UploadAsync(request));

            Assert.Empty(check.Tables);
            Assert.Equal(check.Verdict, error.Verdict);
            Assert.Equal("coil.max_amps", check.Verdict.Violations[0].Limit);
        }

        Assert.Equal(["safe", "connect", "safe", "connect"], rig.Coil.Calls.Concat(rig.Lattice.Calls));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public async Task A_number_that_is_not_finite_is_refused_wherever_it_stands(double value)
    {
        await using var rig = await Rig.StartAsync();
        Action<UploadShotRequest>[] places =
        [
            request => request.Waveform.TimeUs[1] = value, request =>
                request.Waveform.Trap[1] = value, request => request.Waveform.Lattice[0] = value,
            request =>
                request.Waveform.TrapHz = value, request => request.Waveform.DepthEr = value, request => request.Options.HoldMs = value,
        ];

        foreach (var spoil in places)
        {
            var request = rig.Request();
            spoil(request);
            await Rig.RefusalAsync(Reasons.InvalidRequest, () => rig.UploadAsync(request));
        }

        await Rig.RefusalAsync(
            Reasons.InvalidRequest, () => rig.Gateway.AcquireLeaseAsync(new() { RequestId = "a", DurationS = value }, Rig.Token));
        Assert.DoesNotContain("upload", rig.Coil.Calls);
    }

    [Fact]
    public async Task A_shot_cannot_skip_arming_or_fire_twice()
    {
        await using var rig = await Rig.StartAsync();
        long id = await rig.UploadAsync();

        await Rig.RefusalAsync(Reasons.WrongState, () => rig.TriggerAsync(id));
        await rig.ArmAsync(id);
        await Rig.RefusalAsync(Reasons.WrongState, () => rig.UploadAsync());
        await rig.TriggerAsync(id);
        await Rig.RefusalAsync(Reasons.WrongState, () => rig.TriggerAsync(id));
        await rig.AwaitAsync(id);
        await Rig.RefusalAsync(Reasons.WrongState, () => rig.ArmAsync(id));
        await Rig.RefusalAsync(Reasons.NoSuchShot, () => rig.ArmAsync(id + 1));

        Assert.Equal(1, rig.Coil.Plays);
    }

    [Fact]
    public async Task A_new_upload_replaces_one_that_was_never_armed()
    {
        await using var rig = await Rig.StartAsync();
        long first = await rig.UploadAsync();

        var second = await rig.PlayAsync();

        Assert.Equal((Aborted, Done), ((await rig.AwaitAsync(first)).State, second.State));
    }

    [Fact]
    public async Task An_external_edge_is_noticed_and_the_generator_is_disarmed()
    {
        await using var rig = await Rig.StartAsync(External with { Shot = External.Shot with { TriggerTimeoutS = 86_400 } });
        long id = await rig.ArmedAsync();
        await Rig.RefusalAsync(Reasons.WrongState, () => rig.TriggerAsync(id));

        rig.Coil.Edge();
        rig.Lattice.Edge();
        var shot = await rig.PassTimeAsync(rig.AwaitAsync(id));

        Assert.Equal((Done, Fired.Yes), (shot.State, shot.Fired));
        Assert.Equal(["arm", "disarm"], rig.Coil.Calls[^2..]);
    }

    [Theory]
    [InlineData(true, Fired.Unknown)]
    [InlineData(false, Fired.No)]
    public async Task A_trigger_that_never_comes_times_out_and_goes_safe(bool external, Fired fired)
    {
        await using var rig = await Rig.StartAsync(external ? External : Samples.Apparatus);
        long id = await rig.ArmedAsync();

        var shot = await rig.PassTimeAsync(rig.AwaitAsync(id), stepS: 7);

        Assert.Equal((Aborted, fired), (shot.State, shot.Fired));
        Assert.StartsWith("No trigger came within 60 s", shot.Reason, StringComparison.Ordinal);
        Assert.True(shot.UpdateTime.Seconds - shot.CreateTime.Seconds >= 60);
        rig.AssertSafe();
    }

    [Fact]
    public async Task Two_generators_cannot_wait_for_an_external_edge()
    {
        var error = await Assert.ThrowsAsync<InputException>(() => Rig.StartAsync(Samples.VoltageLattice with { Shot = External.Shot }));

        Assert.Contains("Use software", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_hold_outlasts_its_lease_and_a_refused_upload_and_ends_with_the_next_shot()
    {
        await using var rig = await Rig.StartAsync();
        var held = await rig.PlayAsync(rig.Request(ending: Protos.V1.Ending.Hold));
        rig.Gateway.ReleaseLease(rig.LeaseId);
        rig.LeaseId = await rig.AcquireAsync("next");
        await Rig.RefusalAsync(Reasons.LimitBroken, () => rig.UploadAsync(rig.Request(Samples.Rows((0, 9, 0), (10, 9, 0)))));
        Assert.Equal(Holding, rig.Status.Shot.State);

        await rig.UploadAsync();

        Assert.Equal(Done, (await rig.AwaitAsync(held.Id)).State);
        Assert.Equal(["disarm", "upload", "verify"], rig.Lattice.Calls[^3..]);
    }

    [Fact]
    public async Task A_hold_that_times_out_is_done_and_safe()
    {
        await using var rig = await Rig.StartAsync();
        var held = await rig.PlayAsync(rig.Request(ending: Protos.V1.Ending.Hold));

        var shot = await rig.PassTimeAsync(rig.EndAsync(held.Id));

        Assert.Equal(Done, shot.State);
        Assert.True(shot.UpdateTime.Seconds - shot.CreateTime.Seconds >= 10);
        rig.AssertSafe();
    }
}
