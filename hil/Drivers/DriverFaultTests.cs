using System.Text;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Registry;
using Bridge.Hil.Fixtures;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.Hil.Drivers;

/// <summary>One fault at a time, at a chosen message. Time-outs run on a clock that moves only when a reply is withheld.</summary>
public sealed class DriverFaultTests
{
    private readonly FakeTimeProvider _clock = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Benches.Keysight, "*TRG", "SYST:ERR?")]
    [InlineData(Benches.Agilent, "*TRG", "SYST:ERR?")]
    [InlineData(Benches.Xrf, "TABLE,START", "TABLE,START")]
    [InlineData(Benches.Sweeper, "start", "start")]
    public async Task A_trigger_whose_reply_is_lost_is_not_repeated(string driver, string trigger, string answered)
    {
        await using var rig = await StartAsync(driver);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)), TriggerSource.Software);
        rig.Traffic.Clear();
        Withhold(rig, answered, late: false);

        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.TriggerAsync(Token));

        Assert.Equal(InstrumentFault.Timeout, failure.Fault);
        Assert.Single(rig.Traffic, line => line.Sent && line.Text.StartsWith(trigger, StringComparison.Ordinal));
        Assert.Single(rig.Shots);
    }

    [Theory]
    [InlineData(Benches.Keysight)]
    [InlineData(Benches.Agilent)]
    public async Task A_generator_that_restarts_after_its_edge_says_so(string driver)
    {
        await using var rig = await DriverRig.StartAsync(driver, "tcp");
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();
        await rig.Instrument.DisarmAsync(Token);
        Assert.Equal(PlayState.Idle, await rig.Instrument.ReadStateAsync(Token));

        rig.Emulator.PowerCycle();

        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ReadStateAsync(Token));
        Assert.Equal(InstrumentFault.Mismatch, failure.Fault);
    }

    [Fact]
    public async Task A_slow_coil_gets_as_many_steps_as_it_needs()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "tcp");
        var limits = rig.Limits with { Safe = 6, MaxStep = 0.005 };
        await using var generator = DriverRegistry.Open(rig.Driver, rig.Settings with { Limits = limits }, rig.Context);

        await generator.MakeSafeAsync(Token);

        double[] levels = rig.LevelsSince(0);
        Assert.Equal(6, levels[^1], 1e-3);
        Assert.InRange(levels.Zip(levels[1..], (from, to) => Math.Abs(to - from)).Max(), 0, limits.MaxStep + 1e-9);
    }

    [Theory]
    [InlineData(Benches.Keysight, "SOUR1:VOLT:OFFS?")]
    [InlineData(Benches.Agilent, "*OPC?")]
    [InlineData(Benches.Xrf, "TABLE,ENTRY")]
    [InlineData(Benches.Xrf, "TABLE,DUMP")]
    [InlineData(Benches.Sweeper, "set 4")]
    public async Task A_reply_that_comes_after_its_time_out_does_no_harm(string driver, string command)
    {
        await using var rig = await StartAsync(driver);
        var start = _clock.GetUtcNow();
        Withhold(rig, command, late: true);

        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();

        Assert.NotEqual(start, _clock.GetUtcNow());
        rig.AssertPlayed(rig.Arch(20));
    }

    [Theory]
    [InlineData(Benches.Keysight, "SOUR1:DATA:ARB:DAC")]
    [InlineData(Benches.Agilent, "DATA:DAC")]
    public async Task A_generator_that_drops_a_point_fails_verification(string driver, string command)
    {
        await using var rig = await StartAsync(driver);
        rig.Emulator.Interceptor = (message, execute) =>
            execute(message.StartsWith(command, StringComparison.Ordinal)
                ? message.Replace("#280", "#278", StringComparison.Ordinal)[..^3] + "\n"
                : message);

        await AssertMismatchAsync(rig, rig.TableOf(rig.Arch(40)));
    }

    [Theory]
    [InlineData(Benches.Xrf, 4)]
    [InlineData(Benches.Xrf, 40)]
    [InlineData(Benches.Sweeper, 40)]
    public async Task A_synthesiser_that_stores_one_wrong_entry_fails_verification(string driver, int samples)
    {
        await using var rig = await StartAsync(driver);
        int amplitudeAt = driver == Benches.Xrf ? 56 : 28;
        rig.Emulator.Interceptor = (message, execute) => execute(message.Length > 400
            ? $"{message[..amplitudeAt]}{(char)(message[amplitudeAt] ^ 1)}{message[(amplitudeAt + 1)..]}"
            : message.Replace(",8us", ",9us", StringComparison.Ordinal));

        await AssertMismatchAsync(rig, rig.TableOf(rig.Arch(samples, ends: 0)));
    }

    [Fact]
    public async Task An_XRF_whose_binary_layout_differs_is_written_as_text()
    {
        await using var rig = await StartAsync(Benches.Xrf);
        rig.Emulator.Interceptor = (message, execute) =>
            execute(message) is var reply && message.StartsWith("TABLE,DUMP", StringComparison.Ordinal)
            ? $"{reply[..20]}{reply[24..]}{reply[20..24]}"
            : reply;

        await rig.ArmAsync(rig.TableOf(rig.Arch(40)));
        rig.SendEdge();

        rig.AssertPlayed(rig.Arch(40));
        Assert.DoesNotContain(rig.Traffic, line => line.Text.StartsWith("TABLE,UPLOAD", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_table_over_the_limit_set_on_the_XRF_is_refused_and_the_limit_stays()
    {
        await using var rig = await StartAsync(Benches.Xrf);
        rig.Emulator.Send("LIMIT,1,0x1000\r\n");

        var refusal = await Assert.ThrowsAsync<InstrumentException>(() => rig.ArmAsync(rig.TableOf(rig.Arch(21))));

        Assert.Contains("LIMIT is 4096", refusal.Message, StringComparison.Ordinal);
        Assert.Contains("0x1000", rig.Emulator.Send("LIMIT,1\r\n"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Benches.Keysight, "SOUR1:DATA:ARB:DAC")]
    [InlineData(Benches.Agilent, "DATA:DAC")]
    [InlineData(Benches.Xrf, "TABLE,UPLOAD")]
    public async Task An_unchanged_table_is_read_back_but_not_sent_again(string driver, string upload)
    {
        await using var rig = await StartAsync(driver);
        for (int shot = 0; shot < 3; shot++)
        {
            await rig.ArmAsync(rig.TableOf(rig.Arch(40)));
            rig.SendEdge();
        }

        Assert.Single(rig.Traffic, line => line.Sent && line.Text.StartsWith(upload, StringComparison.Ordinal));
        Assert.Equal(3, rig.Shots.Length);
        rig.AssertPlayed(rig.Arch(40));
    }

    [Theory]
    [InlineData(Benches.Agilent, "DATA:DAC VOLATILE, #41000")]
    [InlineData(Benches.Xrf, "MODE,1,TSB\r\nTABLE,UPLOAD,1,1600\r\n")]
    [InlineData(Benches.Sweeper, "mode 0 1\nsetb 0 100\n")]
    public async Task An_instrument_left_waiting_for_binary_data_is_brought_back(string driver, string lastWords)
    {
        await using var rig = await DriverRig.StartAsync(
            driver, "serial", adjust: context => context with { ReplyTimeout = TimeSpan.FromMilliseconds(100) });
        await using (var killed = await LinkOpener.OpenAsync(rig.Settings.Link, Token))
        {
            await killed.WriteAsync(Encoding.ASCII.GetBytes(lastWords + "half a block"), Token);
        }

        // Asked again and again, as the gateway does with an unknown output. Queries alone would not fill the block in these attempts.
        Exception? failure;
        int attempts = 0;
        while ((failure = await Record.ExceptionAsync(() => rig.Instrument.ConnectAsync(Token))) is InstrumentException && ++attempts < 40)
        {
        }

        Assert.Null(failure);
    }

    [Fact]
    public async Task Another_model_on_the_link_is_named_and_left_alone()
    {
        await using var rig = await StartAsync(Benches.Agilent);
        await using var wrong = DriverRegistry.Open(DriverRegistry.Find(Benches.Keysight)!, rig.Settings, rig.Context);

        var refusal = await Assert.ThrowsAsync<InstrumentException>(() => wrong.MakeSafeAsync(Token));

        Assert.Contains("33250A", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(1, rig.Emulator.Messages);
    }

    private static async Task AssertMismatchAsync(DriverRig rig, Table table)
    {
        await rig.Instrument.UploadAsync(table, Token);
        Assert.Equal(
            InstrumentFault.Mismatch,
            (await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.VerifyAsync(table, Token))).Fault);
        await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ArmAsync(new Trigger(TriggerSource.External, rig.Edge), Token));
    }

    private Task<DriverRig> StartAsync(string driver) =>
        DriverRig.StartAsync(driver, "tcp", adjust: context => context with { LinkClock = _clock });

    /// <summary>Lets the first such command time out. Its reply is lost, or comes ahead of the next one.</summary>
    private void Withhold(DriverRig rig, string command, bool late) => rig.Emulator.Interceptor = (message, execute) =>
    {
        string reply = execute(message);
        if (!message.StartsWith(command, StringComparison.Ordinal))
        {
            return reply;
        }

        rig.Emulator.Interceptor = (next, executeNext) =>
        {
            rig.Emulator.Interceptor = null;
            return (late ? reply : "") + executeNext(next);
        };
        _clock.Advance(2 * rig.Context.ReplyTimeout);
        return "";
    };
}
