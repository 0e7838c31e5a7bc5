using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using static Bridge.Protos.V1.ShotState;

namespace Bridge.DeviceGateway.Tests.Shots;

public sealed class StoppingTests
{
    [Theory]
    [InlineData("upload", Fired.No)]
    [InlineData("verify", Fired.No)]
    [InlineData("arm", Fired.No)]
    [InlineData("state", Fired.No)]
    [InlineData("disarm", Fired.Yes)]
    public async Task An_abort_ends_any_call_and_leaves_the_outputs_safe(string call, Fired fired)
    {
        await using var rig = await Rig.StartAsync();
        var begun = rig.Lattice.HangAt(call);
        var playing = rig.PlayAsync();
        await begun;

        var shot = (await rig.AbortAsync()).Shot;

        Assert.Equal((Aborted, fired, "A client aborted it: enough"), (shot.State, shot.Fired, shot.Reason));
        rig.AssertSafe();
        await ((Task)playing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        Assert.Equal(Done, (await rig.PlayAsync()).State);
    }

    [Fact]
    public async Task An_abort_makes_safe_whether_a_shot_is_verified_armed_holding_or_over()
    {
        await using var rig = await Rig.StartAsync();
        var hold = rig.Request(ending: Protos.V1.Ending.Hold);
        Func<Task>[] situations = [() => rig.UploadAsync(), () => rig.ArmedAsync(), () => rig.PlayAsync(hold), () => rig.PlayAsync()];

        foreach (var reach in situations)
        {
            await reach();
            Assert.False(rig.Coil.IsSafe);
            await rig.AbortAsync();
            rig.AssertSafe();
        }

        Assert.Equal([Done, Aborted, Aborted, Aborted], rig.Gateway.Journal.List().Select(shot => shot.State));
    }

    [Fact]
    public async Task An_abort_that_overtakes_the_last_look_before_the_trigger_stops_it()
    {
        await using var rig = await Rig.StartAsync();
        long id = await rig.ArmedAsync();
        var looking = rig.Coil.HangAt("state");
        var trigger = rig.TriggerAsync(id);
        await looking;

        await rig.AbortAsync();

        Assert.Equal(Fired.No, (await Rig.RefusalAsync(Reasons.ShotAborted, () => trigger)).Shot!.Fired);
        Assert.Equal(0, rig.Coil.Plays);
    }

    [Theory]
    [InlineData("upload", Fired.No)]
    [InlineData("verify", Fired.No)]
    [InlineData("arm", Fired.No)]
    [InlineData("state", Fired.Unknown)]
    [InlineData("trigger", Fired.Unknown)]
    [InlineData("disarm", Fired.Yes)]
    public async Task A_failed_call_faults_the_shot_and_is_not_repeated(string call, Fired fired)
    {
        await using var rig = await Rig.StartAsync();
        rig.Coil.FailAt(call);

        await Record.ExceptionAsync(() => rig.PlayAsync());

        var shot = await rig.AwaitAsync(1);
        Assert.Equal((Faulted, fired, $"The coil failed: No reply to {call}."), (shot.State, shot.Fired, shot.Reason));
        Assert.Equal(rig.Coil.Calls[2..].Distinct(), rig.Coil.Calls[2..]);
        rig.AssertSafe();
    }

    [Fact]
    public async Task A_failure_on_one_link_does_not_wait_for_the_other()
    {
        await using var rig = await Rig.StartAsync();
        _ = rig.Coil.HangAt("upload");
        rig.Lattice.FailAt("upload");

        var error = await Rig.RefusalAsync(Reasons.ShotFaulted, () => rig.UploadAsync());

        Assert.Contains("The lattice failed", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_lattice_that_missed_the_trigger_is_no_done_shot()
    {
        await using var rig = await Rig.StartAsync();
        rig.Coil.TriggerOutput = null;

        await Record.ExceptionAsync(() => rig.PlayAsync());

        Assert.StartsWith("The lattice missed the trigger", (await rig.AwaitAsync(1)).Reason, StringComparison.Ordinal);
        rig.AssertSafe();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_coil_is_not_fired_once_the_lattice_has_restarted_or_seen_a_stray_edge(bool restart)
    {
        await using var rig = await Rig.StartAsync();
        long id = await rig.ArmedAsync();
        (restart ? (Action)rig.Lattice.Restart : rig.Lattice.Edge)();

        await Rig.RefusalAsync(Reasons.ShotFaulted, () => rig.TriggerAsync(id));

        Assert.Equal(0, rig.Coil.Plays);
    }

    [Fact]
    public async Task An_instrument_that_restarts_during_a_hold_faults_it()
    {
        await using var rig = await Rig.StartAsync(Samples.Apparatus with { Shot = Samples.Apparatus.Shot with { HoldTimeoutS = 86_400 } });
        var held = await rig.PlayAsync(rig.Request(ending: Protos.V1.Ending.Hold));

        rig.Coil.Restart();

        Assert.StartsWith("The coil no longer holds", (await rig.PassTimeAsync(rig.EndAsync(held.Id))).Reason, StringComparison.Ordinal);
        rig.AssertSafe();
    }

    [Fact]
    public async Task A_generator_that_cannot_report_an_edge_and_is_lost_while_it_plays_is_no_done_shot()
    {
        await using var rig = await Rig.StartAsync(Samples.VoltageLattice);
        rig.Lattice.Before = (call, _) =>
        {
            if (call == "disarm")
            {
                rig.Lattice.FailAt("state");
            }

            return Task.CompletedTask;
        };

        await Record.ExceptionAsync(() => rig.PlayAsync());

        var shot = await rig.AwaitAsync(1);
        Assert.Equal((Faulted, Fired.Yes), (shot.State, shot.Fired));
        rig.AssertSafe();
    }

    [Fact]
    public async Task An_output_that_cannot_be_confirmed_is_unknown_and_blocks_until_it_is_cleared()
    {
        await using var rig = await Rig.StartAsync();
        await rig.ArmedAsync();
        rig.Coil.FailAt("safe");

        var status = await rig.AbortAsync();

        Assert.Equal([OutputState.Unknown, OutputState.Safe], status.Devices.Select(device => device.Output));
        Assert.Equal(Faulted, status.Shot.State);
        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
        Assert.Contains(
            "coil's output is unknown", Assert.Single((await rig.Gateway.ClearFaultAsync()).Blockers), StringComparison.Ordinal);
        rig.Coil.FailAt();
        Assert.Empty((await rig.Gateway.ClearFaultAsync()).Blockers);
        Assert.Equal(Done, (await rig.PlayAsync()).State);
    }

    [Fact]
    public async Task A_link_lost_between_shots_is_noticed_and_its_output_is_made_safe_when_it_returns()
    {
        await using var rig = await Rig.StartAsync(options => options with { ProbeInterval = TimeSpan.FromSeconds(2) });
        await rig.PlayAsync();
        rig.Coil.FailAt("state", "connect", "safe");

        await rig.PassTimeAsync(
            rig.UntilAsync(status => status.Devices is [{ Output: OutputState.Unknown, Connected: false }, { Output: OutputState.Safe }]));
        rig.Coil.FailAt();
        await rig.PassTimeAsync(rig.UntilAsync(status => status.Blockers.Count == 0));

        rig.AssertSafe();
    }

    [Theory]
    [InlineData("upload")]
    [InlineData("arm")]
    public async Task A_client_that_stops_waiting_leaves_no_live_shot(string call)
    {
        await using var rig = await Rig.StartAsync();
        using var cancel = new CancellationTokenSource();
        var begun = rig.Coil.HangAt(call);
        Task request = call == "upload"
            ? rig.Gateway.Requests.UploadAsync(rig.Request(), cancel.Token)
            : rig.Gateway.Requests.ArmAsync(
                new() { RequestId = "a", LeaseId = rig.LeaseId, ShotId = await rig.UploadAsync() }, cancel.Token);
        await begun;

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => request);
        Assert.Equal(Aborted, (await rig.AwaitAsync(1)).State);
        rig.AssertSafe();
    }

    [Fact]
    public async Task Shutdown_aborts_makes_safe_and_ends_every_wait()
    {
        await using var rig = await Rig.StartAsync();
        long id = await rig.ArmedAsync();
        var (awaiting, queued) = (rig.AwaitAsync(id), rig.AcquireAsync("next", wait: true));
        var watching = rig.UntilAsync(_ => false);

        await rig.Gateway.StopAsync();

        Assert.Equal("The gateway was shut down.", (await awaiting).Reason);
        await Rig.RefusalAsync(Reasons.ShuttingDown, () => queued);
        await Rig.RefusalAsync(Reasons.ShuttingDown, () => watching);
        rig.AssertSafe();
    }
}
