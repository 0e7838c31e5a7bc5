using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Registry;
using Bridge.DeviceGateway.Service;
using Bridge.Hil.Drivers;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Waveforms;

namespace Bridge.Hil.Mqtt;

public sealed class MosquittoTests
{
    private static readonly DriverContext Patient =
        new() { ReplyTimeout = TimeSpan.FromMinutes(1), SilenceTimeout = TimeSpan.FromMinutes(1) };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_shot_goes_through_it_with_TLS_and_a_password_that_the_journal_never_sees()
    {
        using var broker = await Mosquitto.StartAsync();
        using var folder = new TempFolder();
        await using var bench = await EmulatedBench.StartAsync(Benches.Example);
        var topic = broker.Address("lab/coil");
        var apparatus = bench.Apparatus with { Trap = bench.Apparatus.Coil with { Link = new Uri($"{topic}") }, Mqtt = broker.Settings };
        var coil = Wiring.Of(apparatus).Trap;
        var context = Patient with { Clock = bench.Clock };
        var beside = coil.Instrument with { Link = LinkAddress.Parse(bench.CoilPort.Link.OriginalString) };
        await using var agent = await MqttAgent.StartAsync(coil.Driver, beside, topic, context with { MqttAccess = broker.Access }, Token);

        await using (var host =
            await GatewayHost.StartAsync(new GatewayOptions(apparatus) { Drivers = context, JournalPath = folder.PathOf("j.db") }, Token))
        {
            using var client = new GatewayClient(host.Url);
            await using var lease = await client.LeaseAsync("test", wait: true, Token);
            var shot = await lease.PlayAsync(WaveformFile.Read(Repository.Example("law.csv")), new(), "through Mosquitto", null, Token);
            Assert.Equal(Protos.V1.ShotState.Done, shot.State);
        }

        string journal = string.Concat(Directory.GetFiles(folder.Root).Select(file => Encoding.Latin1.GetString(File.ReadAllBytes(file))));
        Assert.Equal(1, bench.Simulator.ShotCount);
        Assert.Contains("through Mosquitto", journal, StringComparison.Ordinal);
        Assert.DoesNotContain(Mosquitto.Password, journal, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Check the user name and password")]
    [InlineData("certificate")]
    public async Task A_wrong_password_or_an_unknown_certificate_is_named(string cause)
    {
        using var broker = await Mosquitto.StartAsync();
        var access = cause == "certificate"
            ? MqttAccess.Load(broker.Settings with { CaFile = null }, _ => null)
            : MqttAccess.Load(broker.Settings with { PasswordFile = null }, _ => "a-wrong-guess");

        await using var connection = new MqttConnection(broker.Address("lab"), Patient with { MqttAccess = access }, ["lab"], _ => { });

        await DriverRig.UntilAsync(() => connection.Problem.Contains(cause, StringComparison.Ordinal));
        Assert.False(connection.IsConnected);
        Assert.DoesNotContain("a-wrong-guess", connection.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_instrument_on_paho_with_small_packets_plays_a_table_and_keeps_its_own_limit()
    {
        using var broker = await Mosquitto.StartAsync();
        var topic = broker.Address("lab/thirty-characters-of-topic");
        string script = Path.Combine(Repository.Root, "hil", "Mqtt", "instrument.py");
        using var python = Process.Start(new ProcessStartInfo("/usr/bin/python3", [script, $"{topic.Port}", topic.Topic, broker.CaFile])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["MQTT_USER"] = Mosquitto.User, ["MQTT_PASSWORD"] = Mosquitto.Password },
        })!;
        using var input = python.StandardInput;
        var (driver, limits) = (DriverRegistry.Find(Benches.Keysight)!, new OutputLimits(0, 6, 0));
        await using var instrument = DriverRegistry.Open(
            driver, new InstrumentSettings(topic, limits), Patient with { MqttAccess = broker.Access });
        double[] volts = [.. Enumerable.Range(0, 100).Select(n => 2 + Math.Sin(n / 10.0))];
        var table = Table.FromLevels(driver.Capabilities, limits, 1000, volts);

        Assert.Equal("paho-mqtt voltage source", await instrument.ConnectAsync(Token));
        var refusal = await Assert.ThrowsAsync<InstrumentException>(
            () => instrument.UploadAsync(Table.FromLevels(driver.Capabilities, limits, 1000, [0, 5.5, 0]), Token));
        await instrument.UploadAsync(table, Token);
        await instrument.VerifyAsync(table, Token);
        await instrument.ArmAsync(new Trigger(TriggerSource.Software, TriggerEdge.Falling), Token);
        await instrument.TriggerAsync(Token);
        Assert.Equal(PlayState.Finished, await instrument.ReadStateAsync(Token));
        await instrument.MakeSafeAsync(Token);
        input.Close();

        string output = await python.StandardOutput.ReadToEndAsync(Token);
        var events = output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line)).ToArray();
        Assert.Contains("0 to 5.0 V", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(["safe", "played", "safe"], events.Select(line => line.GetProperty("event").GetString()));
        Assert.Equal(1000, events[1].GetProperty("sample_ns").GetInt64());
        Assert.Equal(
            volts, events[1].GetProperty("volts").EnumerateArray().Select(level => level.GetDouble()), (a, b) => Math.Abs(a - b) < 2e-5);
    }
}
