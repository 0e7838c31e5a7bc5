using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Registry;
using Bridge.DeviceGateway.Service;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Simulator;
using Microsoft.Extensions.Time.Testing;
using MQTTnet;
using MQTTnet.Server;
using static Bridge.Hil.Service.Shots;

namespace Bridge.Hil.Service;

/// <summary>
/// Failures that users of other sequencers have met, through the real gateway and drivers, judged from the emulators' side.
/// </summary>
public sealed class FieldCaseTests : IAsyncDisposable
{
    private readonly FakeTimeProvider _clock = new();
    private EmulatedBench _bench = null!;
    private MqttAgent? _agent;
    private GatewayHost _host = null!;
    private GatewayClient _client = null!;
    private LeasedGateway _lease = null!;

    private SimulatedBench Bench => _bench.Simulator;

    private GatewayStatus Status => _host.Core.Status.Current;

    [Theory]
    [InlineData("abort")]
    [InlineData("vanish")]
    [InlineData("interlock")]
    public async Task A_shot_that_is_stopped_at_50_amps_comes_down_within_the_limits(string cause)
    {
        await StartAsync(
            Benches.Example with { Shot = Benches.Example.Shot with { HoldTimeoutS = 1000 } }, interlock: cause == "interlock");
        await _lease.PlayAsync(Ramp(1000, trap: 2.5), Hold);
        Assert.Equal(50, Bench.CommandAmps, 0.01);

        await (cause switch
        {
            "abort" => _client.AbortAsync("", Token),
            "vanish" => Task.Run(() => _clock.Advance(TimeSpan.FromSeconds(300)), Token),
            _ => SayAsync("open"),
        });

        await UntilAsync(() => Status.Shot.State == ShotState.Aborted);
        AssertSafe();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_device_that_drops_one_entry_fails_the_shot_before_arming(bool coil)
    {
        await StartAsync(Benches.Example);
        static string Block(string message)
        {
            int hash = message.IndexOf('#', StringComparison.Ordinal), digits = message[hash + 1] - '0';
            int bytes = int.Parse(message.AsSpan(hash + 2, digits), provider: null) - 2;
            return $"{message[..hash]}#{$"{bytes}".Length}{bytes}{message[(hash + 2 + digits + 2)..]}";
        }

        // The synthesiser gets its table as 16 bytes an entry, and here keeps a copy of one in place of the next.
        (coil ? Bench.Coil : Bench.Lattice).Interceptor = (message, execute) =>
            execute(message.Length < 1000 ? message : coil ? Block(message) : message[..512] + message[496..512] + message[528..]);

        var error = await Assert.ThrowsAsync<GatewayException>(() => _lease.PlayAsync(Ramp()));

        Assert.Equal((Reasons.ShotFaulted, 0), (error.Reason, Bench.ShotCount));
        Assert.Equal(ShotState.Verifying, _host.Core.GetShot(1).Events.Last(item => item.State < ShotState.Ending).State);
        AssertSafe();
    }

    [Fact]
    public async Task What_is_played_matches_after_a_long_a_short_and_a_long_table_and_after_a_reboot()
    {
        await StartAsync(Benches.Example);
        await PlayAndCompareAsync(900);
        await PlayAndCompareAsync(100);
        await PlayAndCompareAsync(900);
        await PlayAndCompareAsync(900);
        Bench.Coil.PowerCycle();
        Bench.Lattice.PowerCycle();
        await PlayAndCompareAsync(900);
    }

    [Fact]
    public async Task An_upload_during_a_hold_makes_no_dip_except_where_the_description_declares_it()
    {
        await StartAsync(Benches.Example);
        await _lease.PlayAsync(Ramp(), Hold);
        long heldNs = Bench.Rack.NowNs;

        await _lease.PlayAsync(Ramp(300, firstLattice: 0.9), Hold);

        bool Held(Simulator.Instruments.Emulator instrument) =>
            Bench.History(instrument).Where(step => step.TimeNs >= heldNs).All(step => step.Level > 1);
        Assert.Equal([false, true], _lease.Description.Devices.Select(device => device.HoldsDuringUpload));
        Assert.Equal((false, true), (Held(Bench.Coil), Held(Bench.Lattice)));
        Assert.DoesNotContain(Bench.TakeIncidents(), incident => incident.BreaksLimit);
    }

    [Fact]
    public async Task A_trigger_that_never_comes_times_out_and_one_that_comes_later_starts_nothing()
    {
        await StartAsync(Benches.With(Benches.Keysight, "tcp", Benches.Xrf, "serial", "external"));
        var playing = _lease.PlayAsync(Ramp());
        await UntilAsync(() => Status.Shot?.State == ShotState.Armed);

        while (await Task.WhenAny(playing, Task.Delay(5, Token)) != playing)
        {
            _host.Core.RenewLease(_lease.Id);
            _clock.Advance(TimeSpan.FromSeconds(20));
        }

        Bench.SendTrigger();
        Assert.Contains("No trigger came", (await Assert.ThrowsAsync<GatewayException>(() => playing)).Message, StringComparison.Ordinal);
        Assert.Equal(0, Bench.ShotCount);
        AssertSafe();
    }

    [Fact]
    public async Task Old_messages_that_arrive_again_after_a_reconnection_arm_and_fire_nothing()
    {
        await StartAsync(Benches.Example);
        ConcurrentQueue<MqttApplicationMessage> old = new();
        _bench.Broker.Server.InterceptingPublishAsync += published =>
        {
            if (published.ApplicationMessage is { ResponseTopic: not null } message)
            {
                var copy = MqttConnection.Message(message.Topic, message.Payload.ToArray());
                (copy.ResponseTopic, copy.CorrelationData) = (message.ResponseTopic, message.CorrelationData);
                old.Enqueue(copy);
            }

            return Task.CompletedTask;
        };
        await _lease.PlayAsync(Ramp());
        Assert.Contains(old, message => Encoding.UTF8.GetString(message.Payload).Contains("\"arm\"", StringComparison.Ordinal));
        await _bench.Broker.RestartAsync();
        while ((await _client.AbortAsync("", Token)).Blockers.Count > 0)
        {
            await Task.Delay(20, Token);
        }

        foreach (var message in old)
        {
            await _bench.Broker.Server.InjectApplicationMessage(new InjectedMqttApplicationMessage(message), Token);
        }

        // The agent takes its messages in order, so it has seen the old ones by the end of a new shot.
        await _lease.PlayAsync(Ramp());
        Assert.Equal(2, Bench.ShotCount);
    }

    [Fact]
    public async Task A_reply_that_arrives_after_its_time_out_is_not_taken_for_the_next()
    {
        var linkClock = new FakeTimeProvider();
        await StartAsync(Benches.With(Benches.Agilent, "serial", Benches.Xrf, "tcp"), linkClock: linkClock);
        string? late = null;
        var withheld = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Bench.Coil.Interceptor = (message, execute) =>
        {
            string reply = execute(message);
            if (message.Contains("POIN?", StringComparison.Ordinal) && withheld.TrySetResult())
            {
                late = reply;
                return "";
            }

            return Interlocked.Exchange(ref late, null) + reply;
        };

        var playing = _lease.PlayAsync(Ramp());
        await withheld.Task;
        await UntilAsync(() => Status.Shot.State == ShotState.Verifying);
        while (await Task.WhenAny(playing, Task.Delay(20, Token)) != playing)
        {
            linkClock.Advance(TimeSpan.FromSeconds(Volatile.Read(ref late) is null ? 0.02 : 10));
        }

        Assert.Equal((ShotState.Done, 1), ((await playing).State, Bench.ShotCount));
    }

    public async ValueTask DisposeAsync()
    {
        await _lease.DisposeAsync();
        _client.Dispose();
        await _host.DisposeAsync();
        await (_agent?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _bench.DisposeAsync();
    }

    private async Task StartAsync(ApparatusSettings apparatus, bool interlock = false, TimeProvider? linkClock = null)
    {
        _bench = await EmulatedBench.StartAsync(apparatus);
        var context = new DriverContext
        {
            Clock = _bench.Clock,
            LinkClock = linkClock ?? TimeProvider.System,
            MqttAccess = MqttAccess.Anonymous,
            ReplyTimeout = TimeSpan.FromSeconds(30),
            SilenceTimeout = TimeSpan.FromMinutes(2),
        };
        if (Wiring.Of(_bench.Apparatus).Trap is { Instrument.Link: Apparatus.Instruments.MqttAddress topic } coil)
        {
            var direct = coil.Instrument with { Link = Apparatus.Instruments.LinkAddress.Parse(_bench.CoilPort.Link.OriginalString) };
            _agent = await MqttAgent.StartAsync(coil.Driver, direct, topic, context, Token);
        }

        apparatus = _bench.Apparatus with
        {
            Interlock = interlock ? new InterlockSettings(_bench.Broker.Link("lab/door"), "closed", 3) : null,
        };
        _host = await GatewayHost.StartAsync(
            new GatewayOptions(apparatus)
            {
                Clock = _clock,
                Drivers = context,
                ProbeInterval = Timeout.InfiniteTimeSpan,
                ArmedSilence = Timeout.InfiniteTimeSpan,
            },
            Token);
        _client = new GatewayClient(_host.Url);
        _lease = await _client.LongLeaseAsync();
        while (Status.Interlock == InterlockState.Open)
        {
            await SayAsync("closed");
            await Task.Delay(10, Token);
        }
    }

    private async Task PlayAndCompareAsync(double durationUs)
    {
        var ramp = Ramp(durationUs, trap: 1.5);
        await _lease.PlayAsync(ramp);

        var felt = (await Bench.NextShotAsync(Token)).ToWaveform(durationUs + 1000, 59.228, 10);
        for (double timeUs = 5.5; timeUs < durationUs + 1000; timeUs += 7)
        {
            Assert.Equal(ramp.TrapAt(timeUs), felt.TrapAt(timeUs), 0.5 / durationUs);
            Assert.Equal(ramp.LatticeAt(timeUs), felt.LatticeAt(timeUs), 3e-4);
        }
    }

    private Task SayAsync(string payload) => _bench.Broker.Server.InjectApplicationMessage(
        new InjectedMqttApplicationMessage(MqttConnection.Message("lab/door", Encoding.UTF8.GetBytes(payload))), Token);

    private Task<GatewayStatus> UntilAsync(Func<bool> condition) => _host.Core.Status.WaitAsync(() => condition() ? Status : null, Token);

    private void AssertSafe()
    {
        Assert.All(Status.Devices, device => Assert.Equal(OutputState.Safe, device.Output));
        Assert.Equal((0, 0), (Bench.CommandAmps, Bench.CommandDepthEr));
        Assert.DoesNotContain(Bench.TakeIncidents(), incident => incident.BreaksLimit);
    }
}
