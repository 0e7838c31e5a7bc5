using System.Collections.Concurrent;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Registry;
using Bridge.Hil.Drivers;
using Bridge.Hil.Fixtures;
using Microsoft.Extensions.Time.Testing;
using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace Bridge.Hil.Mqtt;

public sealed class AgentTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_session_that_ends_after_a_generators_edge_is_not_taken_for_a_hold()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();
        await rig.Instrument.DisarmAsync(Token);
        Assert.Equal(PlayState.Idle, await rig.Instrument.ReadStateAsync(Token));

        await using var other = DriverRegistry.Open(rig.Driver, rig.Settings, rig.Context);
        await other.ConnectAsync(Token);

        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ReadStateAsync(Token));
        Assert.Contains("has ended the session", failure.Message, StringComparison.Ordinal);
        Assert.Equal(0, rig.Emulator.Level);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Old_requests_that_arrive_again_neither_arm_nor_fire(bool afterReconnecting)
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        var topic = (MqttAddress)rig.Settings.Link;
        ConcurrentQueue<MqttApplicationMessage> requests = new(), replies = new();
        await using var other = await ListenAsync(rig, topic.RequestTopic(), requests);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)), TriggerSource.Software);
        await rig.Instrument.TriggerAsync(Token);
        await rig.Instrument.MakeSafeAsync(Token);
        await DriverRig.UntilAsync(() => requests.Any(request => Protocol.Read<Request>(request)!.Op == "safe"));
        MqttApplicationMessage[] old = [.. requests.Where(request => request.ResponseTopic is not null)];
        if (afterReconnecting)
        {
            await rig.Broker!.RestartAsync();
            await using var successor = DriverRegistry.Open(rig.Driver, rig.Settings, rig.Context);
            await successor.ConnectAsync(Token);
        }

        long messages = rig.Emulator.Messages;
        await using var replayer = await ListenAsync(rig, topic.ResponsePrefix() + "#", replies);
        foreach (var request in old)
        {
            Assert.True(await replayer.TryPublishAsync(request, Token));
        }

        await DriverRig.UntilAsync(() => replies.Count == old.Length);
        Assert.Equal(messages, rig.Emulator.Messages);
        Assert.Single(rig.Shots);
        Assert.Equal(
            afterReconnecting ? old.Length : old.Length - 1, replies.Count(reply => Protocol.Read<Reply>(reply)!.Fault == Protocol.Stale));
    }

    [Fact]
    public async Task A_retained_request_and_one_that_wants_its_reply_elsewhere_are_ignored()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        var topic = (MqttAddress)rig.Settings.Link;
        var seen = new ConcurrentQueue<MqttApplicationMessage>();
        await using var other = await ListenAsync(rig, "#", seen);
        await DriverRig.UntilAsync(() => !seen.IsEmpty);
        var hello = new Request("hello") { Session = Protocol.Read<Presence>(seen.First())!.Session, Seq = 1 };

        foreach (var (retain, replyTo) in
            new[] { (true, "lab/device/response/a"), (false, "lab/interlock"), (false, "lab/device/response/b") })
        {
            var message = MqttConnection.Message(topic.RequestTopic(), Protocol.Write(hello));
            (message.Retain, message.ResponseTopic, message.CorrelationData) = (retain, replyTo, Guid.NewGuid().ToByteArray());
            await other.TryPublishAsync(message, Token);
        }

        await DriverRig.UntilAsync(() => seen.Any(message => message.Topic.EndsWith("/b", StringComparison.Ordinal)));
        Assert.Equal("Ok", Protocol.CodeOf(Assert.Single(seen, message => Protocol.CodeOf(message) is not null)));
    }

    [Fact]
    public async Task The_agent_keeps_its_own_limits_whatever_the_gateway_thinks()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Xrf, "mqtt");
        await using var careless = DriverRegistry.Open(
            rig.Driver, rig.Settings with { Limits = rig.Limits with { Max = 16_000 } }, rig.Context);
        await careless.ConnectAsync(Token);
        long messages = rig.Emulator.Messages;

        var refusal = await Assert.ThrowsAsync<InstrumentException>(() => careless.UploadAsync(rig.TableOf(rig.Arch(21, top: 1.1)), Token));

        Assert.Contains("is outside 0 to 5461", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(messages, rig.Emulator.Messages);
    }

    [Fact]
    public async Task An_agent_with_another_driver_or_safe_level_is_refused()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        await using var otherDriver = DriverRegistry.Open(DriverRegistry.Find(Benches.Agilent)!, rig.Settings, rig.Context);
        await using var otherLevel = DriverRegistry.Open(
            rig.Driver, rig.Settings with { Limits = rig.Limits with { Safe = 1 } }, rig.Context);

        Assert.Contains("drives a 'keysight-33500'", await RefusalAsync(otherDriver), StringComparison.Ordinal);
        Assert.Contains("safe level 0, and the gateway 1", await RefusalAsync(otherLevel), StringComparison.Ordinal);

        static async Task<string> RefusalAsync(IInstrument instrument) =>
            (await Assert.ThrowsAsync<InstrumentException>(() => instrument.MakeSafeAsync(Token))).Message;
    }

    [Theory]
    [InlineData("silence")]
    [InlineData("broker")]
    [InlineData("shutdown")]
    public async Task An_armed_agent_that_is_left_alone_goes_safe(string cause)
    {
        var clock = new FakeTimeProvider();
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt", adjust: context => context with { LinkClock = clock });
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        await rig.Instrument.DisposeAsync();
        Assert.False(rig.Agent!.IsSafe);

        if (cause == "silence")
        {
            clock.Advance(rig.Context.SilenceTimeout);
        }
        else
        {
            await (cause == "broker" ? rig.Broker!.StopAsync() : rig.Agent.DisposeAsync().AsTask());
        }

        await DriverRig.UntilAsync(() => rig.Agent.IsSafe);
        rig.SendEdge();
        Assert.Equal(0, rig.Emulator.Level);
        Assert.Empty(rig.Shots);
    }

    [Fact]
    public async Task An_agent_that_leaves_takes_its_presence_with_it()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        var seen = new ConcurrentQueue<MqttApplicationMessage>();
        await using var other = await ListenAsync(rig, "lab/device/alive", seen);
        await DriverRig.UntilAsync(() => !seen.IsEmpty);

        await rig.Agent!.DisposeAsync();

        await DriverRig.UntilAsync(() => seen.Count == 2);
        Assert.Equal([false, true], seen.Select(message => message.Payload.IsEmpty));
    }

    [Fact]
    public async Task An_announcement_that_the_broker_keeps_but_did_not_deliver_is_asked_for_again()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        int deliveries = 0;
        rig.Broker!.Server.InterceptingOutboundPacketAsync += outbound =>
        {
            bool isForGateway = !outbound.ClientId.EndsWith("/alive", StringComparison.Ordinal);
            if (isForGateway && outbound.Packet is MqttPublishPacket { Topic: "lab/device/alive" })
            {
                outbound.ProcessPacket = Interlocked.Increment(ref deliveries) > 1;
            }

            return Task.CompletedTask;
        };

        Assert.Contains("335", await rig.Instrument.ConnectAsync(Token), StringComparison.Ordinal);
        Assert.True(deliveries > 1);
    }

    [Fact]
    public async Task An_announcement_that_the_broker_did_not_take_is_sent_again()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        int announcements = 0;
        rig.Broker!.Server.InterceptingPublishAsync += published =>
        {
            if (published.ApplicationMessage.Retain && Interlocked.Increment(ref announcements) == 1)
            {
                published.ProcessPublish = false;
                published.Response.ReasonCode = MqttPubAckReasonCode.QuotaExceeded;
            }

            return Task.CompletedTask;
        };

        // The first session uses up the offer that the broker has.
        await rig.Instrument.ConnectAsync(Token);
        await using var successor = DriverRegistry.Open(rig.Driver, rig.Settings, rig.Context);

        Assert.Contains("335", await successor.ConnectAsync(Token), StringComparison.Ordinal);
        Assert.True(announcements > 1);
    }

    [Fact]
    public async Task A_null_inside_the_client_library_costs_one_message_and_not_the_sender()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "mqtt");
        await using var connection = await ListenAsync(rig, "lab/other", new());

        // Stands for a connection that drops in the middle of a call, which no test can time.
        var failing = MqttConnection.Message("lab/other", [1]);
        failing.UserProperties = [null!];

        Assert.False(await connection.TryPublishAsync(failing, Token));
        Assert.True(await connection.TryPublishAsync(MqttConnection.Message("lab/other", [2]), Token));
    }

    [Theory]
    [InlineData("lattice", "tcp://127.0.0.1:1", "lattice.link is serial://")]
    [InlineData("coil", "COM3", "--link: 'COM3' is not a link")]
    [InlineData("coil", "serial:///dev/null", "has no serial port")]
    [InlineData("coil", "mqtt://127.0.0.1:1/lab/coil", "Give a serial:// or tcp:// link")]
    public async Task The_command_refuses_links_that_cannot_work(string device, string link, string complaint) => Assert.Contains(
        complaint,
        await CliRun.RefusalOf("agent", "--apparatus", Repository.Example("apparatus.toml"), "--device", device, "--link", link),
        StringComparison.Ordinal);

    [Fact]
    public async Task The_command_fails_with_status_3_where_there_is_no_instrument()
    {
        using var folder = new TempFolder();
        string apparatus = folder.Write("apparatus.toml", Benches.Toml(Benches.Agilent, "mqtt", Benches.Xrf, "serial"));

        var run = await CliRun.Of("agent", "--apparatus", apparatus, "--device", "coil", "--link", $"serial://{folder.PathOf("tty")}");

        Assert.Equal(3, run.Status);
        Assert.Contains("Check the port's name", run.Error, StringComparison.Ordinal);
    }

    private static async Task<MqttConnection> ListenAsync(DriverRig rig, string filter, ConcurrentQueue<MqttApplicationMessage> into)
    {
        var connection = new MqttConnection((MqttAddress)rig.Settings.Link, rig.Context, [filter], into.Enqueue);
        await DriverRig.UntilAsync(() => connection.IsConnected);
        return connection;
    }
}
