using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Registry;
using Bridge.Hil.Fixtures;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Instruments.Agilent33250A;
using Bridge.Simulator.Instruments.DdsSweeper;
using Bridge.Simulator.Instruments.MoglabsXrf;
using Bridge.Simulator.Instruments.Scpi;
using Bridge.Simulator.Links;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.Hil.Drivers;

/// <summary>What one model does otherwise than its driver might assume.</summary>
public sealed class QuirkTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(nameof(TriggerCable.Sync), false, true, 1)]
    [InlineData(nameof(TriggerCable.Sync), false, false, 1)]
    [InlineData(nameof(TriggerCable.Sync), true, true, 1)]
    [InlineData(nameof(TriggerCable.Sync), true, false, 1)]
    [InlineData(nameof(TriggerCable.ExtTrig), false, true, 1)]
    [InlineData(nameof(TriggerCable.ExtTrig), false, false, 1)]
    [InlineData(nameof(TriggerCable.ExtTrig), true, false, 0)]
    public async Task A_33500_sends_its_edge_from_Sync_for_every_table_and_from_the_rear_for_bursts(
        string cable, bool holds, bool rising, int edges)
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "tcp");
        ((GeneratorEmulator)rig.Emulator).Cable = Enum.Parse<TriggerCable>(cable);
        double[] levels = rig.Arch(40)[..(holds ? 20 : 40)];
        await rig.Instrument.UploadAsync(rig.TableOf(levels), Token);
        await rig.Instrument.ArmAsync(new Trigger(TriggerSource.Software, rising ? TriggerEdge.Rising : TriggerEdge.Falling), Token);
        List<long> edgesNs = [];
        rig.Rack.Line.Edge += (high, timeNs) => edgesNs.AddRange(high == rising ? [timeNs] : []);

        await rig.Instrument.TriggerAsync(Token);
        rig.Clock.Skip(TimeSpan.FromSeconds(1));

        rig.AssertPlayed(levels);
        await rig.Instrument.MakeSafeAsync(Token);
        Assert.Equal(Enumerable.Repeat(rig.Shots[0].StartNs, edges), edgesNs);
    }

    [Theory]
    [InlineData(Benches.Keysight)]
    [InlineData(Benches.Agilent)]
    public async Task A_generator_that_was_left_inverted_plays_the_right_way_up(string driver)
    {
        await using var rig = await DriverRig.StartAsync(driver, "tcp");
        rig.Emulator.AtPanel("OUTP:POL INV");

        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();

        rig.AssertPlayed(rig.Arch(20));
    }

    [Fact]
    public async Task A_33250A_gets_a_pause_after_a_blocks_header()
    {
        Emulator emulator = null!;
        async Task<Stream> OpenAsync(LinkAddress address, CancellationToken token) =>
            new Lockstep(await LinkOpener.OpenAsync(address, token), emulator);
        await using var rig = await DriverRig.StartAsync(Benches.Agilent, "tcp", adjust: context => context with { OpenLink = OpenAsync });
        emulator = rig.Emulator;
        ((Agilent33250AEmulator)emulator).NeedsPauseAfterHeader = true;

        await rig.ArmAsync(rig.TableOf(rig.Arch(40)));
        rig.SendEdge();

        rig.AssertPlayed(rig.Arch(40));
    }

    [Fact]
    public async Task The_DTR_DSR_handshake_on_a_port_without_those_lines_says_so()
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "It needs a pseudo-terminal.");
        await using var rig = await DriverRig.StartAsync(Benches.Agilent, "serial");
        var link = LinkAddress.Parse($"{rig.Settings.Link}&handshake=dtrdsr");
        await using var generator = DriverRegistry.Open(rig.Driver, rig.Settings with { Link = link }, rig.Context);

        var failure = await Assert.ThrowsAsync<InstrumentException>(() => generator.ConnectAsync(Token));

        Assert.Contains("no DSR line", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public async Task An_XRF_without_amplifiers_plays_and_goes_safe(double safeShare)
    {
        await using var rig = await DriverRig.StartAsync(Benches.Xrf, "tcp", safeShare);
        ((XrfEmulator)rig.Emulator).HasAmplifiers = false;

        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();

        rig.AssertPlayed(rig.Arch(20));
        Assert.Equal(PlayState.Finished, await rig.Instrument.ReadStateAsync(Token));
        await rig.Instrument.MakeSafeAsync(Token);
        Assert.Equal(rig.Limits.Safe, rig.Emulator.Level);
    }

    [Fact]
    public async Task An_XRF_whose_FPGA_is_disabled_says_so_without_a_time_out()
    {
        var stopped = new FakeTimeProvider();
        await using var rig = await DriverRig.StartAsync(Benches.Xrf, "tcp", adjust: context => context with { LinkClock = stopped });
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        ((XrfEmulator)rig.Emulator).FpgaDisabled = true;
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));

        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ReadStateAsync(patience.Token));

        Assert.Contains("FPGA DISABLED", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_DDS_Sweeper_is_called_armed_only_when_it_listens()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Sweeper, "tcp");
        await rig.Instrument.UploadAsync(rig.TableOf(rig.Arch(20)), Token);
        rig.Traffic.Clear();

        await rig.Instrument.ArmAsync(new Trigger(TriggerSource.External, rig.Edge), Token);
        rig.SendEdge();

        rig.AssertPlayed(rig.Arch(20));
        Assert.Equal(["status", "2"], rig.Traffic.TakeLast(2).Select(line => line.Text));
    }

    [Fact]
    public async Task A_DDS_Sweeper_can_be_followed_while_its_count_of_steps_runs()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Sweeper, "tcp");
        var seconds = Enumerable.Range(0, 200).Select(step => (Level: (double)step, Samples: 250_000));
        await rig.ArmAsync(Table.FromLevels(rig.Model, rig.Limits, DriverRig.SampleNs, seconds));
        rig.SendEdge();
        rig.Emulator.Interceptor = (message, execute) =>
        {
            rig.Clock.Skip(TimeSpan.FromSeconds(1));
            return execute(message);
        };

        Assert.Equal(PlayState.Playing, await rig.Instrument.ReadStateAsync(Token));
    }

    [Fact]
    public async Task A_DDS_Sweeper_with_old_firmware_is_refused_by_its_version()
    {
        var stopped = new FakeTimeProvider();
        await using var rig = await DriverRig.StartAsync(Benches.Sweeper, "tcp", adjust: context => context with { LinkClock = stopped });
        ((SweeperEmulator)rig.Emulator).Firmware = new Version(0, 3, 0);
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));

        var refusal = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.MakeSafeAsync(patience.Token));

        Assert.Matches("'0.3.0'.*firmware 0.4 or later", refusal.Message);
    }

    /// <summary>A write ends when the emulator has read it, so that the emulator sees the pauses between writes on any computer.</summary>
    private sealed class Lockstep(Stream inner, Emulator emulator) : StreamWrapper(inner)
    {
        public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            long total = emulator.BytesReceived + buffer.Length;
            await base.WriteAsync(buffer, cancellationToken);
            await DriverRig.UntilAsync(() => emulator.BytesReceived >= total);
        }
    }
}
