using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Registry;
using Bridge.Hil.Fixtures;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.Hil.Drivers;

/// <summary>Every driver goes safe while its commands arrive and no reply gets back. The test moves the time-outs' clock.</summary>
public sealed class LostReplyTests
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(10);
    private readonly FakeTimeProvider _clock = new();

    public static MatrixTheoryData<string, double> Cases { get; } =
        new([Benches.Keysight, Benches.Agilent, Benches.Xrf, Benches.Sweeper], [0, 0.3]);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task It_disarms_at_once_steps_to_the_safe_level_and_then_fails(string driver, double safeShare)
    {
        await using var rig = await ArmedAsync(driver, safeShare);
        long since = rig.Rack.NowNs;
        long messages = rig.Emulator.Messages;
        rig.Emulator.LosesReplies = true;

        var stopping = rig.Instrument.MakeSafeAsync(Token);
        await DriverRig.UntilAsync(() => rig.Emulator.Messages > messages + 1);
        rig.SendEdge();

        Assert.Empty(rig.Shots);
        await AssertReachesSafeLevelAsync(rig, stopping);
        rig.AssertSteppedSince(since);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task A_driver_that_has_never_had_a_reply_sends_the_safe_level_too(string driver, double safeShare)
    {
        await using var rig = await ArmedAsync(driver, safeShare);
        await rig.Instrument.DisposeAsync();
        rig.Emulator.LosesReplies = true;
        await using var successor = DriverRegistry.Open(rig.Driver, rig.Settings, rig.Context);

        await AssertReachesSafeLevelAsync(rig, successor.MakeSafeAsync(Token));
        rig.SendEdge();

        Assert.Empty(rig.Shots);
        Assert.All(rig.LevelsSince(0), level => Assert.True(rig.Limits.Contain(level), $"{level}"));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task An_upload_that_waits_for_a_reply_can_be_cancelled_and_going_safe_follows(string driver, double safeShare)
    {
        await using var rig = await ArmedAsync(driver, safeShare);
        long since = rig.Rack.NowNs;
        using var abort = new CancellationTokenSource();
        string[] blocks = ["SOUR1:DATA:ARB:DAC", "DATA:DAC", "TABLE,UPLOAD", "setb 0 3"];
        rig.Emulator.Interceptor = (message, execute) =>
        {
            rig.Emulator.LosesReplies |= blocks.Any(block => message.StartsWith(block, StringComparison.Ordinal));
            return execute(message);
        };
        var uploading = rig.Instrument.UploadAsync(rig.TableOf(rig.Arch(33, ends: 0.8, top: 0.1)), abort.Token);
        await DriverRig.UntilAsync(() => rig.Emulator.LosesReplies);

        await abort.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => uploading.WaitAsync(TimeSpan.FromSeconds(30), Token));
        await AssertReachesSafeLevelAsync(rig, rig.Instrument.MakeSafeAsync(Token));
        rig.AssertSteppedSince(since);
    }

    [Theory]
    [InlineData(Benches.Keysight)]
    [InlineData(Benches.Agilent)]
    public async Task The_steps_start_from_a_level_that_was_changed_at_the_panel_and_read_back(string driver)
    {
        await using var rig = await ArmedAsync(driver, 0);
        rig.Emulator.AtPanel("VOLT:OFFS 1.6");
        await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ReadStateAsync(Token));
        long since = rig.Rack.NowNs;
        rig.Emulator.LosesReplies = true;

        await AssertReachesSafeLevelAsync(rig, rig.Instrument.MakeSafeAsync(Token));

        rig.AssertSteppedSince(since);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public async Task A_link_that_comes_back_amid_the_steps_makes_one_jump_towards_the_safe_level(double safeShare)
    {
        await using var rig = await ArmedAsync(Benches.Keysight, safeShare);
        long since = rig.Rack.NowNs;
        int steps = 0;
        rig.Emulator.LosesReplies = true;
        rig.Emulator.Interceptor = (message, execute) =>
            (steps += message.Contains("OFFS ", StringComparison.Ordinal) ? 1 : 0) > 5 ? execute(message) : "";

        await AssertReachesSafeLevelAsync(rig, rig.Instrument.MakeSafeAsync(Token));

        double[] levels = rig.LevelsSince(since);
        Assert.All(levels, level => Assert.True(rig.Limits.Contain(level), $"{level}"));

        // A step is two commands, for the amplitude and the offset.
        double[] falls = [.. levels.Zip(levels[1..], (from, to) => from - to)];
        Assert.True(falls[0] + falls[1] > rig.Limits.MaxStep);
        Assert.All(falls[2..], fall => Assert.InRange(Math.Abs(fall), 0, rig.Limits.MaxStep));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Once_replies_are_back_the_safe_level_is_confirmed_and_a_shot_plays(string driver, double safeShare)
    {
        await using var rig = await ArmedAsync(driver, safeShare);
        rig.Emulator.LosesReplies = true;
        await AssertReachesSafeLevelAsync(rig, rig.Instrument.MakeSafeAsync(Token));
        await AssertReachesSafeLevelAsync(rig, rig.Instrument.MakeSafeAsync(Token));
        rig.Emulator.LosesReplies = false;

        // The driver waits out the answers that it is still owed, so time must pass. A hasty clock may cost it an attempt.
        while (await Record.ExceptionAsync(() => TickUntilEndAsync(rig.Instrument.MakeSafeAsync(Token), Tick)) is InstrumentException)
        {
            Token.ThrowIfCancellationRequested();
        }

        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();
        rig.AssertPlayed(rig.Arch(20));
    }

    [Fact]
    public async Task An_instrument_that_waits_for_a_lost_table_answers_again_however_long_its_cable_was_out()
    {
        await using var rig = await ArmedAsync(Benches.Xrf, 0);
        var tick = rig.Context.ReplyTimeout / 20;
        bool isPulled = false;
        rig.Emulator.Interceptor = (message, execute) =>
        {
            string reply = Volatile.Read(ref isPulled) ? "" : execute(message);
            isPulled |= message.StartsWith("TABLE,UPLOAD", StringComparison.Ordinal);
            return reply;
        };
        var uploading = rig.Instrument.UploadAsync(rig.TableOf(rig.Arch(4000)), Token);
        await DriverRig.UntilAsync(() => Volatile.Read(ref isPulled));
        await Assert.ThrowsAsync<InstrumentException>(() => TickUntilEndAsync(uploading, tick));
        await Assert.ThrowsAsync<InstrumentException>(() => TickUntilEndAsync(rig.Instrument.ConnectAsync(Token), tick));

        rig.Emulator.Interceptor = null;

        // Too few for the queries themselves to fill the table.
        for (int tries = 1; await Record.ExceptionAsync(() => TickUntilEndAsync(rig.Instrument.ConnectAsync(Token), tick)) is not null;)
        {
            Assert.InRange(++tries, 1, 100);
        }
    }

    [Fact]
    public async Task Another_model_that_falls_silent_is_still_left_alone()
    {
        await using var rig = await ArmedAsync(Benches.Agilent, 0);
        await using var wrong = DriverRegistry.Open(DriverRegistry.Find(Benches.Keysight)!, rig.Settings, rig.Context);
        await Assert.ThrowsAsync<InstrumentException>(() => wrong.MakeSafeAsync(Token));
        rig.Emulator.LosesReplies = true;
        rig.Traffic.Clear();

        await Assert.ThrowsAsync<InstrumentException>(() => TickUntilEndAsync(wrong.MakeSafeAsync(Token), 10 * Tick));

        Assert.Equal(["*IDN?"], rig.Traffic.Select(line => line.Text).Distinct());
    }

    private async Task<DriverRig> ArmedAsync(string driver, double safeShare)
    {
        var usual = new DriverContext();
        var rig = await DriverRig.StartAsync(
            driver, "tcp", safeShare, context => context with { LinkClock = _clock, ShortWait = usual.ShortWait });
        await rig.ArmAsync(rig.TableOf(rig.Arch(20, ends: 1, top: 0.5)));
        return rig;
    }

    // The rig's usual time-out is a minute. Whatever happens within a sixth of that did not wait for one.
    private async Task AssertReachesSafeLevelAsync(DriverRig rig, Task stopping)
    {
        var deadline = _clock.GetUtcNow() + (rig.Context.ReplyTimeout / 6);
        while (Math.Abs(rig.Emulator.Level - rig.Limits.Safe) > 1e-9 && _clock.GetUtcNow() < deadline)
        {
            _clock.Advance(Tick);
            rig.Clock.Skip(10 * Tick);
            await Task.Delay(5, Token);
        }

        double level = rig.Emulator.Level;
        var failure = await Assert.ThrowsAsync<InstrumentException>(() => TickUntilEndAsync(stopping, rig.Context.ReplyTimeout / 20));
        Assert.Equal(rig.Limits.Safe, level, 1e-9);
        Assert.Equal(InstrumentFault.Timeout, failure.Fault);
    }

    private async Task TickUntilEndAsync(Task work, TimeSpan tick)
    {
        while (await Task.WhenAny(work, Task.Delay(2, Token)) != work)
        {
            _clock.Advance(tick);
        }

        await work;
    }
}
