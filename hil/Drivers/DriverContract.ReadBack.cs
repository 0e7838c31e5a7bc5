using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.Hil.Fixtures;
using Bridge.Simulator.Links;

namespace Bridge.Hil.Drivers;

// Someone else changes the instrument.
public abstract partial class DriverContract
{
    private static readonly Change[] GeneratorChanges =
    [
        new("VOLT:OFFS 3", "offset"),
        new("VOLT 3", "amplitude"),
        new("OUTP OFF", "output switch"),
        new("OUTP:LOAD 50", "load"),
        new("OUTP:POL INV", "polarity"),
        new("FUNC SIN", "function"),
        new("BURS:STAT OFF", "burst state"),
        new("BURS:MODE GAT", "burst mode"),
        new("BURS:NCYC 2", "burst count"),
        new("BURS:PHAS 90", "burst phase"),
        new("TRIG:SOUR IMM", "trigger source"),
        new("TRIG:SLOP NEG", "trigger slope"),
        new("TRIG:DEL 0.001", "trigger delay"),
    ];

    private Change[] Changes => driver switch
    {
        Benches.Keysight =>
        [
            .. GeneratorChanges,
            new("FUNC:ARB:SRAT 1000", "sample rate"),
            new("FUNC:ARB:FILT STEP", "filter"),
            new("DATA:VOL:CLE", "its table is"),
        ],
        Benches.Agilent => [.. GeneratorChanges, new("FREQ 10", "frequency"), new("DATA:DAC VOLATILE, -2047, 2047, -2047", "length")],
        Benches.Xrf =>
        [
            new("OFF,1,SIG", "RF switch"),
            new("OFF,1,POW", "amplifier"),
            new("LIMIT,1,0x1800", "LIMIT"),
            new("TABLE,ENTRY,1,2,80MHz,0x0100,0deg,4us", "stopped or edited"),
            new("TABLE,STOP,1", "stopped or edited") { AfterPlaying = false },
            new("TABLE,RESTART,1,ON", "REARM") { AfterPlaying = false },
            new("TABLE,NORESET,1,OFF", "NORESET") { AfterPlaying = false },
            new("TABLE,ARM,1", "armed again") { WhileArmed = false },
        ],
        _ => [new("abort", "aborted") { AfterPlaying = false }, new("setclock 0 100000000 4", "DDS clock") { WhileArmed = false }],
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_change_at_the_panel_is_named_by_the_next_look(bool played)
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        foreach (var change in Changes.Where(change => played ? change.AfterPlaying : change.WhileArmed))
        {
            await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
            if (played)
            {
                rig.SendEdge();
                await rig.Instrument.DisarmAsync(Token);
            }

            await rig.Instrument.ReadStateAsync(Token);
            rig.Emulator.AtPanel(change.Command);

            var failure = await Record.ExceptionAsync(() => rig.Instrument.ReadStateAsync(Token));
            Assert.True(failure is InstrumentException { Fault: InstrumentFault.Mismatch }, $"{change.Command}: {failure}");
            Assert.Contains(change.Name, failure.Message, StringComparison.Ordinal);
            await rig.Instrument.MakeSafeAsync(Token);
            Assert.Equal(PlayState.Idle, await rig.Instrument.ReadStateAsync(Token));
        }
    }

    [Fact]
    public async Task A_restart_after_the_shot_is_a_mismatch()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)), TriggerSource.Software);
        await rig.Instrument.TriggerAsync(Token);
        rig.Clock.Skip(TimeSpan.FromSeconds(1));
        Assert.Equal(PlayState.Finished, await rig.Instrument.ReadStateAsync(Token));

        rig.Emulator.PowerCycle();

        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ReadStateAsync(Token));
        Assert.Equal(InstrumentFault.Mismatch, failure.Fault);
    }

    [Fact]
    public async Task A_look_at_an_armed_instrument_takes_few_round_trips()
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        await rig.Instrument.ReadStateAsync(Token);
        rig.Traffic.Clear();

        await rig.Instrument.ReadStateAsync(Token);

        int most = driver switch { Benches.Xrf => 7, Benches.Sweeper => 3, _ => 1 };
        Assert.InRange(rig.Traffic.Count(line => line.Sent), 1, most);

        // A line at 9,600 baud carries 960 bytes a second.
        Assert.InRange(rig.Traffic.Sum(line => line.Text.Length + 2), 1, 640);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Another_gateways_table_of_the_same_length_and_mean_is_never_armed(bool repeated)
    {
        await using var rig = await DriverRig.StartAsync(driver, link);
        double[] ours = [.. rig.Arch(20).Select((level, n) => n == 3 ? rig.Limits.Max : level)];
        if (repeated)
        {
            await rig.ArmAsync(rig.TableOf(ours));
            rig.SendEdge();
        }

        await rig.Instrument.UploadAsync(rig.TableOf(ours), Token);
        await rig.Instrument.VerifyAsync(rig.TableOf(ours), Token);
        int shots = rig.Shots.Length;
        using var port = Endpoint.Tcp(rig.Emulator);
        await using var other = rig.OpenAnother(port);
        await other.UploadAsync(rig.TableOf(Enumerable.Reverse(ours)), Token);

        var trigger = new Trigger(TriggerSource.External, rig.Edge);
        var failure = await Assert.ThrowsAsync<InstrumentException>(() => rig.Instrument.ArmAsync(trigger, Token));
        rig.SendEdge();

        Assert.Equal(InstrumentFault.Mismatch, failure.Fault);
        Assert.Equal(shots, rig.Shots.Length);
    }

    private sealed record Change(string Command, string Name)
    {
        public bool WhileArmed { get; init; } = true;

        public bool AfterPlaying { get; init; } = true;
    }
}
