using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Registry;

namespace Bridge.Hil.Drivers;

/// <summary>What every driver promises on every link, judged by what its emulator puts out.</summary>
public abstract partial class DriverContract(string driver, string link)
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task It_rests_at_the_first_level_and_an_edge_plays_the_table_once()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        double[] levels = rig.Arch(40);
        Assert.NotEmpty(await rig.Instrument.ConnectAsync(Token));

        await rig.ArmAsync(rig.TableOf(levels));
        Assert.Equal(PlayState.Armed, await rig.Instrument.ReadStateAsync(Token));
        Assert.Equal(levels[0], rig.Emulator.Level, rig.Tolerance);
        Assert.Empty(rig.Shots);

        rig.SendEdge();
        rig.AssertPlayed(levels);
        Assert.Equal(rig.Model.ReportsExternalTrigger ? PlayState.Finished : PlayState.Armed, await rig.Instrument.ReadStateAsync(Token));
        await rig.Instrument.DisarmAsync(Token);
        rig.SendEdge();
        Assert.Single(rig.Shots);
        Assert.Empty(rig.Rack.TakeIncidents());
    }

    [Fact]
    public async Task A_software_trigger_works_once_for_each_arming()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        double[] levels = rig.Arch(12, ends: 0);
        await rig.ArmAsync(rig.TableOf(levels), TriggerSource.Software);

        await rig.Instrument.TriggerAsync(Token);
        rig.Clock.Skip(TimeSpan.FromSeconds(1));

        Assert.Equal(PlayState.Finished, await rig.Instrument.ReadStateAsync(Token));
        await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.TriggerAsync(Token));
        await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ArmAsync(new Trigger(TriggerSource.Software, rig.Edge), Token));
        Assert.Single(rig.Shots);
        rig.AssertPlayed(levels);
    }

    [Fact]
    public async Task Memory_matches_after_long_short_flat_and_long_tables_and_after_a_restart()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        double[] full = rig.Arch(300);
        foreach (var (levels, restart) in
            new[] { (full, false), (rig.Arch(3), false), (rig.Arch(9, 0.5, 0.5), false), (full, false), (full, true) })
        {
            if (restart)
            {
                rig.Emulator.PowerCycle();
            }

            int before = rig.Shots.Length;
            await rig.ArmAsync(rig.TableOf(levels));
            rig.SendEdge();
            Assert.Equal(before + 1, rig.Shots.Length);
            rig.AssertPlayed(levels);
        }
    }

    [Fact]
    public async Task A_table_that_ends_elsewhere_is_held_there_or_refused_as_declared()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        double[] levels = rig.Arch(40)[..20];
        if (!rig.Model.HoldsLastLevel)
        {
            var refusal = await Assert.ThrowsAsync<InstrumentException>(() => rig.ArmAsync(rig.TableOf(levels)));
            Assert.Contains("must end at its first level", refusal.Message, StringComparison.Ordinal);
            return;
        }

        for (int shot = 1; shot <= 2; shot++)
        {
            await rig.ArmAsync(rig.TableOf(levels));
            Assert.Equal(levels[0], rig.Emulator.Level, rig.Tolerance);
            rig.SendEdge();
            await rig.Instrument.DisarmAsync(Token);
            rig.AssertPlayed(levels);
        }

        Assert.Empty(rig.Rack.TakeIncidents());
    }

    [Fact]
    public async Task During_an_upload_the_output_holds_or_dips_as_declared()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();
        long since = rig.Rack.NowNs;

        await rig.ArmAsync(rig.TableOf(rig.Arch(30, top: 0.6)));

        Assert.Equal(rig.Model.HoldsLevelDuringUpload ? rig.Limits.Max / 4 : 0, rig.LevelsSince(since).Min(), rig.Tolerance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public async Task Making_safe_disarms_and_reaches_the_safe_level_within_the_limits(double safeShare)
    {
        await using var rig = await DriverRig.StartAsync(driver, link, safeShare);
        long since = rig.Rack.NowNs;
        await rig.Instrument.MakeSafeAsync(Token);
        Assert.Equal(rig.Limits.Safe, rig.Emulator.Level, 1e-9);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20, ends: 1, top: 0.5)));

        // By a driver that knows nothing of the past, as after the gateway was killed.
        await rig.Instrument.DisposeAsync();
        await using var successor = DriverRegistry.Open(rig.Driver, rig.Settings, rig.Context);
        await successor.MakeSafeAsync(Token);
        rig.SendEdge();

        Assert.Empty(rig.Shots);
        Assert.Equal(rig.Limits.Safe, rig.LevelsSince(since)[^1], 1e-9);
        rig.AssertSteppedSince(since);

        // A generator that goes from a burst to DC notes that it ended the burst.
        Assert.All(rig.Rack.TakeIncidents(), incident => Assert.Contains("FUNC DC\" gave -221", incident.Text, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_table_beyond_the_limits_or_the_memory_is_refused_before_a_byte_is_sent()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        long messages = rig.Emulator.Messages;
        var tooLong = Enumerable.Range(0, rig.Model.MaxEntries + 1).Select(n => n % 2 * rig.Limits.Max);

        foreach (var levels in new[] { rig.Arch(21, top: 1.1), rig.Arch(21, top: -0.1), tooLong })
        {
            var refusal = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.UploadAsync(rig.TableOf(levels), Token));
            Assert.Equal(InstrumentFault.Refused, refusal.Fault);
        }

        Assert.Equal(messages, rig.Emulator.Messages);
    }

    [Fact]
    public async Task A_restart_while_armed_is_not_taken_for_a_shot()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));

        rig.Emulator.PowerCycle();

        Assert.Equal(PlayState.Idle, await rig.Instrument.ReadStateAsync(Token));
    }

    [Fact]
    public async Task An_unplugged_instrument_is_a_link_fault_until_it_is_back()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        string identity = await rig.Instrument.ConnectAsync(Token);

        rig.Port.Unplug();
        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.MakeSafeAsync(Token));
        rig.Port.Plug();

        Assert.Equal(InstrumentFault.Link, failure.Fault);
        Assert.Equal(identity, await rig.Instrument.ConnectAsync(Token));
    }
}

public sealed class Keysight33500OverTcp() : DriverContract("keysight-33500", "tcp");

public sealed class Keysight33500OverMqtt() : DriverContract("keysight-33500", "mqtt");

public sealed class Agilent33250AOverSerial() : DriverContract("agilent-33250a", "serial");

public sealed class Agilent33250AOverTcp() : DriverContract("agilent-33250a", "tcp");

public sealed class Agilent33250AOverMqtt() : DriverContract("agilent-33250a", "mqtt");

public sealed class XrfOverSerial() : DriverContract("moglabs-xrf", "serial");

public sealed class XrfOverTcp() : DriverContract("moglabs-xrf", "tcp");

public sealed class XrfOverMqtt() : DriverContract("moglabs-xrf", "mqtt");

public sealed class DdsSweeperOverSerial() : DriverContract("dds-sweeper", "serial");

public sealed class DdsSweeperOverTcp() : DriverContract("dds-sweeper", "tcp");

public sealed class DdsSweeperOverMqtt() : DriverContract("dds-sweeper", "mqtt");
