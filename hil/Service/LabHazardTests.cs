using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Registry;
using Bridge.DeviceGateway.Service;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Simulator;
using Microsoft.Extensions.Time.Testing;
using static Bridge.Hil.Service.Shots;
using TriggerSource = Bridge.Apparatus.Instruments.TriggerSource;

namespace Bridge.Hil.Service;

/// <summary>
/// What people and cables do to a bench, through the real gateway and drivers, judged from the emulators' side.
/// The links' clock moves only when a test moves it, so a busy machine is never taken for a silent instrument.
/// </summary>
public sealed class LabHazardTests : IAsyncDisposable
{
    // Only a gateway that never acts takes this long.
    private static readonly TimeSpan Never = TimeSpan.FromSeconds(60);

    private readonly FakeTimeProvider _links = new();
    private readonly Stack<IAsyncDisposable> _parts = new();
    private EmulatedBench _bench = null!;
    private GatewayHost _host = null!;
    private GatewayClient? _client;
    private LeasedGateway _lease = null!;

    private SimulatedBench Bench => _bench.Simulator;

    private GatewayStatus Status => _host.Core.Status.Current;

    private DriverContext Context => new() { Clock = _bench.Clock, LinkClock = _links, MqttAccess = MqttAccess.Anonymous };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_agent_whose_log_is_paused_or_full_goes_safe_when_its_gateway_dies(bool paused)
    {
        await StartBenchAsync("mqtt");
        var logWorks = new TaskCompletionSource();
        bool broken = false;
        await StartAgentAsync(_ => (!broken ? Task.CompletedTask : paused ? logWorks.Task : throw new IOException("No space left")).Wait());
        var coil = Wiring.Of(_bench.Apparatus).Trap;
        var table = ShotPlanner.Plan(_bench.Apparatus, Ramp(), new PlanOptions { End = ShotEnding.Hold }).Trap.Table!;
        await using (var gateway = DriverRegistry.Open(coil.Driver, coil.Instrument, Context))
        {
            await gateway.UploadAsync(table, Token);
            await gateway.ArmAsync(new Trigger(TriggerSource.External, TriggerEdge.Falling), Token);
            Bench.SendTrigger();
            await UntilAsync(() => Math.Abs(Bench.CommandAmps - 40) < 0.1);
        }

        broken = true;
        try
        {
            _ = Task.Run(() => _links.Advance(TimeSpan.FromSeconds(10.1)), Token);
            await UntilAsync(() => Bench.CommandAmps == 0);
        }
        finally
        {
            broken = false;
            logWorks.SetResult();
        }

        Assert.DoesNotContain(Bench.TakeIncidents(), incident => incident.BreaksLimit);
    }

    [Fact]
    public async Task The_coil_is_disarmed_within_one_and_a_half_seconds_of_the_lattice_falling_silent()
    {
        await StartAsync("tcp", trigger: "external");
        var shot = await ArmAsync();
        int unheard = 0;
        Bench.Lattice.Interceptor = (_, _) =>
        {
            Interlocked.Increment(ref unheard);
            return "";
        };
        await UntilAsync(() => Volatile.Read(ref unheard) > 0);

        // The lattice is asked every 10 ms, which leaves 1.49 s.
        _links.Advance(TimeSpan.FromSeconds(1.2));
        await UntilAsync(() => Status.Devices[0].Output == OutputState.Safe);
        int steps = Bench.History(Bench.Coil).Length;
        Bench.SendTrigger();

        Assert.Equal((0, steps), (Bench.CommandAmps, Bench.History(Bench.Coil).Length));
        Bench.Lattice.Interceptor = null;
        await PassTimeAsync(() => shot.IsCompleted);
        Assert.Equal(Fired.Unknown, (await Assert.ThrowsAsync<GatewayException>(() => shot)).Shot!.Fired);
    }

    [Theory]
    [InlineData("tcp", "software")]
    [InlineData("mqtt", "software")]
    [InlineData("tcp", "external")]
    public async Task An_offset_that_is_turned_while_armed_is_never_played(string link, string trigger)
    {
        await StartAsync(link, trigger);

        var error = await Assert.ThrowsAsync<GatewayException>(
            () => _lease.PlayAsync(Ramp(), progress: shot => TurnOffset(shot.State == ShotState.Armed)).WaitAsync(Never, Token));

        Assert.Equal((Reasons.ShotFaulted, 0, 0), (error.Reason, Bench.ShotCount, Bench.CommandAmps));
        Assert.Contains("offs", error.Message, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task An_offset_that_is_turned_during_a_hold_ends_it()
    {
        await StartAsync("tcp");
        await _lease.PlayAsync(Ramp(), Hold);

        TurnOffset(true);

        await UntilAsync(() => Status.Shot.State == ShotState.Faulted);
        Assert.Equal(0, Bench.CommandAmps);
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("mqtt")]
    public async Task With_replies_lost_the_safe_level_is_sent_regardless_and_the_output_is_unknown(string link)
    {
        await StartAsync(link);
        await _lease.PlayAsync(Ramp(1000, trap: 2.5), Hold);

        Bench.Coil.Interceptor = (message, execute) => execute(message)[..0];
        await PassTimeAsync(() => Bench.CommandAmps == 0 && Status.Shot.State == ShotState.Faulted);

        Assert.Equal(OutputState.Unknown, Status.Devices[0].Output);
        Assert.DoesNotContain(Bench.TakeIncidents(), incident => incident.BreaksLimit);
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("mqtt")]
    public async Task A_gateway_on_another_computer_is_refused_by_name_and_disturbs_no_shot(string link)
    {
        await StartAsync(link);
        await _lease.PlayAsync(Ramp(), Hold);
        await using var otherBench = await EmulatedBench.StartAsync(_bench.Apparatus, new BenchOptions { TcpOnly = true });
        _bench.CoilPort.Computer = "127.0.0.2";
        var second = Options(_bench.Apparatus with { Lattice = otherBench.Apparatus.Lattice }) with { Name = "the second gateway" };

        var error = await Assert.ThrowsAsync<InstrumentException>(async () => _parts.Push(await GatewayHost.StartAsync(second, Token)));

        Assert.Contains(link == "mqtt" ? "the first gateway" : "127.0.0.1", error.Message, StringComparison.Ordinal);
        Assert.Equal(40, Bench.CommandAmps, 0.01);
        Assert.Equal(ShotState.Done, (await _lease.PlayAsync(Ramp())).State);

        await _lease.DisposeAsync();
        await _host.DisposeAsync();
        await using var successor = await GatewayHost.StartAsync(second, Token);
        Assert.Empty(successor.Core.Status.Current.Blockers);
    }

    public async ValueTask DisposeAsync()
    {
        Bench.Coil.Interceptor = Bench.Lattice.Interceptor = null;
        _client?.Dispose();
        while (_parts.TryPop(out var part))
        {
            var disposing = part.DisposeAsync().AsTask();
            await PassTimeAsync(() => disposing.IsCompleted);
        }
    }

    private static async Task UntilAsync(Func<bool> condition, Action? meanwhile = null)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(Token);
        patience.CancelAfter(Never);
        while (!condition())
        {
            await Task.Delay(10, patience.Token);
            meanwhile?.Invoke();
        }
    }

    private Task PassTimeAsync(Func<bool> until) => UntilAsync(until, () => _links.Advance(TimeSpan.FromMilliseconds(50)));

    private void TurnOffset(bool now)
    {
        if (now)
        {
            double volts = double.Parse(Bench.Coil.Send("SOUR1:VOLT:OFFS?\n"), provider: null);
            Bench.Coil.Send(FormattableString.Invariant($"SOUR1:VOLT:OFFS {volts + 1}\n"));
        }
    }

    private async Task<Task<Shot>> ArmAsync()
    {
        var shot = _lease.PlayAsync(Ramp());
        await UntilAsync(() => Status.Shot?.State == ShotState.Armed);
        return shot;
    }

    private async Task StartBenchAsync(string coilLink, string trigger = "software")
    {
        var apparatus = Benches.With(Benches.Keysight, coilLink, Benches.Xrf, "tcp", trigger);
        apparatus = apparatus with { Shot = apparatus.Shot with { HoldTimeoutS = 1000, TriggerTimeoutS = 1000 } };
        _parts.Push(_bench = await EmulatedBench.StartAsync(apparatus));
    }

    private async Task StartAgentAsync(Action<string>? log = null)
    {
        var coil = Wiring.Of(_bench.Apparatus).Trap;
        var direct = coil.Instrument with { Link = LinkAddress.Parse(_bench.CoilPort.Link.OriginalString) };
        _parts.Push(await MqttAgent.StartAsync(coil.Driver, direct, (MqttAddress)coil.Instrument.Link, Context, Token, log));
    }

    // With no folder for claims, each gateway is as if on a computer of its own.
    private GatewayOptions Options(ApparatusSettings apparatus) => new(apparatus) { Drivers = Context, ClaimFolder = null };

    private async Task StartAsync(string coilLink, string trigger = "software")
    {
        await StartBenchAsync(coilLink, trigger);
        if (coilLink == "mqtt")
        {
            await StartAgentAsync();
        }

        _parts.Push(_host = await GatewayHost.StartAsync(Options(_bench.Apparatus) with { Name = "the first gateway" }, Token));
        _client = new GatewayClient(_host.Url);
        _lease = await _client.LongLeaseAsync();
    }
}
