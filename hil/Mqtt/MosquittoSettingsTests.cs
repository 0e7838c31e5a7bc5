using System.Collections.Concurrent;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Registry;
using Bridge.Hil.Drivers;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;

namespace Bridge.Hil.Mqtt;

/// <summary>A broker that a lab has restricted either carries the shot, or is named as the cause.</summary>
public sealed class MosquittoSettingsTests
{
    private const string Topic = "lab/coil";
    private static readonly DeviceBinding Coil = Wiring.Of(Benches.Example).Trap;
    private readonly ConcurrentQueue<string> _agentLog = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    // 16 kB on the wire.
    private static Table Ramp =>
        Table.FromLevels(Coil.Driver.Capabilities, Coil.Limits, 1000, [.. Enumerable.Range(0, 1500).Select(n => n / 1000.0)]);

    [Theory]
    [InlineData("message_size_limit 4096")]
    [InlineData("max_packet_size 4096")]
    public async Task A_table_larger_than_its_limit_arrives_whole(string setting)
    {
        using var broker = await Mosquitto.StartAsync(setting);
        await using var bench = await EmulatedBench.StartAsync(Benches.Example);
        await using var agent = await StartAgentAsync(broker, bench);
        await using var instrument = Open(broker);

        await instrument.UploadAsync(Ramp, Token);
        await instrument.VerifyAsync(Ramp, Token);
        await instrument.ArmAsync(new Trigger(TriggerSource.Software, TriggerEdge.Falling), Token);

        Assert.Equal(PlayState.Armed, await instrument.ReadStateAsync(Token));
    }

    [Theory]
    [InlineData("retain_available false", null, "retain_available")]
    [InlineData("max_qos 0", null, "max_qos")]
    [InlineData("message_size_limit 50", null, "message_size_limit")]
    [InlineData("max_packet_size 100", null, "max_packet_size")]
    [InlineData("", "topic read #", "publish on lab/coil/alive. Check its access list")]
    public async Task The_agent_names_what_keeps_it_from_announcing_itself(string setting, string? accessList, string cause)
    {
        using var broker = await Mosquitto.StartAsync(setting, accessList);
        await using var bench = await EmulatedBench.StartAsync(Benches.Example);

        var error = await Assert.ThrowsAsync<InstrumentException>(() => StartAgentAsync(broker, bench));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("retain_available false", "retain_available")]
    [InlineData("max_qos 0", "max_qos")]
    public async Task The_gateway_names_the_setting_and_not_a_missing_agent(string setting, string cause)
    {
        using var broker = await Mosquitto.StartAsync(setting);
        await using var instrument = Open(broker);

        var error = await Assert.ThrowsAsync<InstrumentException>(() => instrument.ConnectAsync(Token));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_gateway_names_the_topic_that_it_may_not_publish_on()
    {
        using var broker = await Mosquitto.StartAsync(accessList: $"topic read #\ntopic write {Topic}/alive");
        await using var bench = await EmulatedBench.StartAsync(Benches.Example);
        await using var agent = await StartAgentAsync(broker, bench);
        await using var instrument = Open(broker);

        var error = await Assert.ThrowsAsync<InstrumentException>(() => instrument.ConnectAsync(Token));

        Assert.Contains("publish on lab/coil/request. Check its access list", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_agent_that_may_not_reply_says_so_in_its_log()
    {
        using var broker = await Mosquitto.StartAsync(accessList: $"topic read #\ntopic write {Topic}/alive\ntopic write {Topic}/request");
        await using var bench = await EmulatedBench.StartAsync(Benches.Example);
        await using var agent = await StartAgentAsync(broker, bench);
        await using var instrument = Open(broker);
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(Token);

        var connecting = instrument.ConnectAsync(giveUp.Token);

        await DriverRig.UntilAsync(() => _agentLog.Any(line => line.Contains("publish on lab/coil/response/", StringComparison.Ordinal)));
        await giveUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => connecting);
    }

    [Theory]
    [InlineData("retain_available false")]
    [InlineData("max_qos 0")]
    public async Task An_interlock_is_heard_through_a_broker_that_no_agent_could_use(string setting)
    {
        using var broker = await Mosquitto.StartAsync(setting);
        var heard = new TaskCompletionSource<string>();
        await using var connection = new MqttConnection(
            broker.Address("door"), Context(broker), ["door"], message => heard.TrySetResult(message.Topic));
        await DriverRig.UntilAsync(() => connection.IsConnected);

        await connection.TryPublishAsync(new() { Topic = "door" }, Token);

        Assert.Equal("door", await heard.Task.WaitAsync(Token));
    }

    private static DriverContext Context(Mosquitto broker) =>
        new() { ReplyTimeout = TimeSpan.FromMinutes(1), SilenceTimeout = TimeSpan.FromMinutes(1), MqttAccess = broker.Access };

    private static IInstrument Open(Mosquitto broker) =>
        DriverRegistry.Open(Coil.Driver, Coil.Instrument with { Link = broker.Address(Topic) }, Context(broker));

    private Task<MqttAgent> StartAgentAsync(Mosquitto broker, EmulatedBench bench)
    {
        var beside = Coil.Instrument with { Link = LinkAddress.Parse(bench.CoilPort.Link.OriginalString) };
        var context = Context(broker) with { Clock = bench.Clock };
        return MqttAgent.StartAsync(Coil.Driver, beside, broker.Address(Topic), context, Token, _agentLog.Enqueue);
    }
}
