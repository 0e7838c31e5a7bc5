using System.Buffers;
using System.Text;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Registry;
using Bridge.Hil.Fixtures;

namespace Bridge.Hil.Drivers;

/// <summary>Whole shots with damaged replies and payloads. Any call may fail, but only as an instrument's fault, and it must end.</summary>
public sealed class FuzzTests
{
    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_SEEDS"), out int seeds) ? seeds : 8;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Benches.Keysight)]
    [InlineData(Benches.Agilent)]
    [InlineData(Benches.Xrf)]
    [InlineData(Benches.Sweeper)]
    public Task Damaged_replies_cause_no_crash_hang_or_broken_limit(string driver) => ForEachSeedAsync(driver, "tcp", (rig, damage) =>
        rig.Emulator.Interceptor = (message, execute) =>
            execute(message) is { Length: > 0 } reply ? Encoding.Latin1.GetString(damage(Encoding.Latin1.GetBytes(reply))) : "");

    [Fact]
    public Task Damaged_MQTT_payloads_in_both_directions_cause_no_crash_hang_or_broken_limit() =>
        ForEachSeedAsync(Benches.Xrf, "mqtt", (rig, damage) =>
            rig.Broker!.Server.InterceptingPublishAsync += publishing =>
            {
                var message = publishing.ApplicationMessage;
                message.Payload = new ReadOnlySequence<byte>(damage(message.Payload.ToArray()));
                return Task.CompletedTask;
            });

    private static async Task ForEachSeedAsync(string driver, string link, Action<DriverRig, Func<byte[], byte[]>> disturb)
    {
        int damaged = 0;
        var options = new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = Token };
        await Parallel.ForAsync(0, Seeds, options, async (seed, _) =>
        {
            await using var rig = await DriverRig.StartAsync(driver, link);
            var random = new Random(seed);
            disturb(rig, bytes =>
            {
                lock (random)
                {
                    bool spared = random.Next(8) > 0;
                    Interlocked.Add(ref damaged, spared ? 0 : 1);
                    return spared ? bytes : Mangler.Mangle(bytes, random);
                }
            });
            await PlayAsync(rig, seed);
            Assert.All(rig.LevelsSince(0), level => Assert.True(rig.Limits.Contain(level), $"Seed {seed} put out {level}."));
        });
        TestContext.Current.TestOutputHelper!.WriteLine($"{damaged} messages damaged");
        Assert.InRange(damaged, Seeds / 2, int.MaxValue);
    }

    private static async Task PlayAsync(DriverRig rig, int seed)
    {
        await using var instrument = DriverRegistry.Open(
            rig.Driver, rig.Settings, rig.Context with { ReplyTimeout = TimeSpan.FromMilliseconds(40) });
        var table = rig.TableOf(rig.Arch(4 + (seed % 20)));
        Func<Task>[] calls =
        [
            () => instrument.ConnectAsync(Token),
            () => instrument.UploadAsync(table, Token),
            () => instrument.VerifyAsync(table, Token),
            () => instrument.ArmAsync(new Trigger(TriggerSource.Software, rig.Edge), Token),
            () => instrument.TriggerAsync(Token),
            () => instrument.ReadStateAsync(Token),
            () => instrument.MakeSafeAsync(Token),
        ];
        foreach (var call in calls)
        {
            var failure = await Record.ExceptionAsync(() => call().WaitAsync(TimeSpan.FromMinutes(2), Token));
            Assert.True(failure is null or InstrumentException { Message.Length: < 2000 }, $"Seed {seed}: {failure}");
        }

        Assert.InRange(rig.Shots.Length, 0, 1);
    }
}
