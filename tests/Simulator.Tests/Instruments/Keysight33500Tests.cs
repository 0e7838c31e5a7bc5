using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Tests.Instruments;

public sealed class Keysight33500Tests
{
    private const string NoError = "+0,\"No error\"";

    private readonly TestBench _bench = new();

    [Fact]
    public void A_burst_plays_its_points_on_the_sample_clock_and_rests_on_the_first()
    {
        _bench.Coil(TestBench.KeysightBurst);
        Assert.Equal("+8", _bench.Coil("SOUR1:DATA:ATTR:POIN? shot1"));
        Assert.Equal(NoError, _bench.Coil("SYST:ERR?"));
        Assert.Equal(1, _bench.Simulator.Coil.Level, 9);

        ShotRecord shot = _bench.Fire();

        Assert.Equal([1, 1.5, 2, 3, 3, 2, 1.5, 1, 1], Enumerable.Range(0, 9).Select(n => Math.Round(shot.Coil.LevelAt((5 * n) + 0.001), 4)));
        Assert.Equal(1, shot.Coil.LevelAt(4.999), 9);
        Assert.Empty(_bench.Incidents);
    }

    [Fact]
    public void The_default_load_doubles_the_voltage()
    {
        _bench.Coil(TestBench.KeysightBurst[1..]);

        Assert.Equal("+3.000000000000000E+00", _bench.Coil("VOLT:HIGH?"));
        Assert.Equal(6, _bench.Fire().Coil.LevelAt(17), 9);
        Assert.Contains(IncidentKind.DoubledVoltage, _bench.Incidents);
    }

    [Fact]
    public void Changing_the_load_rescales_the_numbers_but_not_the_output()
    {
        _bench.Coil("FUNC DC", "VOLT:OFFS 1", "OUTP ON", "OUTP:LOAD INF");

        Assert.Equal("+2.000000000000000E+00;+9.900000000000000E+37", _bench.Coil("VOLT:OFFS?;:OUTP:LOAD?"));
        Assert.Equal(2, _bench.Simulator.Coil.Level);
    }

    [Fact]
    public void A_ramp_snaps_back_to_its_first_point()
    {
        _bench.Coil([.. TestBench.KeysightBurst, "DATA:ARB up,-1,-1,0,0,1,1,1,1", "FUNC:ARB up"]);

        ShotRecord shot = _bench.Fire();

        Assert.Equal((3, 1), (shot.Coil.LevelAt(39), shot.Coil.LevelAt(41)));
        Assert.Contains(IncidentKind.SnapBack, _bench.Incidents);
    }

    [Fact]
    public void A_sequence_waits_for_its_trigger_and_holds_its_last_level()
    {
        const string Steps = "seq,low,0,onceWaitTrig,maintain,4,shot1,0,once,maintain,4,high,0,repeatInf,maintain,4";
        _bench.Coil(TestBench.KeysightBurst[..^2]);
        _bench.Coil("DATA:ARB low" + string.Concat(Enumerable.Repeat(",-1", 8)), "DATA:ARB high" + string.Concat(Enumerable.Repeat(",1", 8)));
        Assert.Equal(NoError, _bench.Coil($"DATA:SEQ #2{Steps.Length}{Steps}", "FUNC:ARB seq", "OUTP ON", "SYST:ERR?"));

        ShotRecord shot = _bench.Fire();

        Assert.Equal((1, 2, 3), (shot.Coil.LevelAt(1), shot.Coil.LevelAt(11), shot.Coil.LevelAt(1e6)));
        Assert.StartsWith("-221", _bench.Coil("BURS:STAT ON", "SYST:ERR?"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("SOUR1:BURS:STAT OFF")]
    [InlineData("TRIG:SOUR IMM")]
    [InlineData("APPL:SIN 1000,1,1")]
    public void Without_burst_and_trigger_the_output_runs_free(string command)
    {
        _bench.Coil([.. TestBench.KeysightBurst, command]);

        Assert.Contains(IncidentKind.FreeRunning, _bench.Incidents);
        Assert.True(_bench.Simulator.History(_bench.Simulator.Coil).Length > 1000);
    }

    [Fact]
    public void Clearing_the_memory_with_the_output_on_plays_the_built_in_waveform()
    {
        _bench.Coil([.. TestBench.KeysightBurst, "DATA:VOL:CLE"]);

        Assert.Equal(3, _bench.Fire().Coil.LevelAt(1200), 1);
    }

    [Fact]
    public void With_its_attenuators_held_the_least_amplitude_is_out_of_reach()
    {
        _bench.Coil([.. TestBench.KeysightBurst, "VOLT:RANG:AUTO OFF"]);
        string least = _bench.Coil("VOLT? MIN");

        Assert.StartsWith("-222", _bench.Coil("VOLT 0.002", "SYST:ERR?"), StringComparison.Ordinal);
        Assert.Equal(least, _bench.Coil("VOLT?"));
        Assert.Equal(NoError, _bench.Coil("VOLT:RANG:AUTO ON", "VOLT 0.002", "SYST:ERR?"));
    }

    [Fact]
    public void An_inverted_output_is_mirrored_at_its_offset()
    {
        _bench.Coil([.. TestBench.KeysightBurst, "OUTP1:POL INV"]);

        Assert.Equal(3, _bench.Simulator.Coil.Level);
    }

    [Fact]
    public void A_trigger_during_a_burst_is_ignored()
    {
        _bench.Coil(TestBench.KeysightBurst);
        _bench.Fire();
        _bench.WaitUs(20);
        _bench.Simulator.SendTrigger();
        Assert.Equal(1, _bench.Simulator.ShotCount);

        Assert.Equal(2, _bench.Fire().Number);
    }

    [Fact]
    public void The_default_filter_smooths_and_delays_a_step()
    {
        _bench.Coil([.. TestBench.KeysightBurst.Where(line => !line.Contains("FILT")), "DATA:ARB up,-1,1,1,1,1,1,1,-1", "FUNC:ARB up"]);

        ShotRecord shot = _bench.Fire();

        Assert.InRange(shot.Coil.LevelAt(6), 1.01, 1.5);
        Assert.Equal(3, shot.Coil.LevelAt(31), 9);
    }

    [Theory]
    [InlineData("VOLTS 1", "-113")]
    [InlineData("VOLTA 1", "-113")]
    [InlineData("SOUR3:VOLT 1", "-114")]
    [InlineData("VOLT", "-109")]
    [InlineData("VOLT 1,5", "-108")]
    [InlineData("VOLT NaN", "-104")]
    [InlineData("VOLT:OFFS 9.5", "-222")]
    [InlineData("VOLT:LOW 4", "-221")]
    [InlineData("*TRG", "-211")]
    [InlineData("DATA:ARB:DAC shot1,1,2,3,4,5,6,7,8", "+786")]
    [InlineData("DATA:ARB:DAC a,1,2,3,4,5,6,7", "-222")]
    [InlineData("DATA:ARB:DAC a,1,2,3,4,5,6,7,-32768", "-222")]
    [InlineData("DATA:ARB:DAC abcdefghijklm,1,2,3,4,5,6,7,8", "+783")]
    [InlineData("DATA:ARB:DAC a,#13abc", "+800")]
    [InlineData("DATA:ARB:DAC a,#12abc", "-161")]
    [InlineData("FUNC:ARB nothing", "+785")]
    [InlineData("DATA:ATTR:POIN? nothing", "+785")]
    public void A_bad_command_is_silent_and_queues_its_error(string command, string code)
    {
        _bench.Coil(TestBench.KeysightBurst);

        Assert.Equal("", _bench.Coil(command));
        Assert.StartsWith(code + ",", _bench.Coil("SYST:ERR?"), StringComparison.Ordinal);
        Assert.Equal(NoError, _bench.Coil("system:error?"));
    }

    [Fact]
    public void An_excessive_offset_is_clamped_and_applied()
    {
        Assert.Equal("+9.000000000000000E+00", _bench.Coil([.. TestBench.KeysightBurst, "VOLT:OFFS 9.5", "source1:voltage:offset?"]));
    }

    [Fact]
    public void The_error_queue_overflows_at_twenty_and_survives_a_reset()
    {
        _bench.Coil([.. Enumerable.Repeat("NONSENSE", 25), "*RST"]);

        string[] errors = [.. Enumerable.Range(0, 21).Select(_ => _bench.Coil("SYST:ERR?")[..4])];

        Assert.Equal([.. Enumerable.Repeat("-113", 19), "-350", "+0,\""], errors);
    }

    [Fact]
    public void Block_data_may_hold_terminators_separators_and_blanks_in_either_byte_order()
    {
        string data = TestBench.Bytes("0A00 3B00 2C00 2300 2000 0000 0000 0020");

        string mean = _bench.Coil("FORM:BORD SWAP", $"DATA:ARB:DAC a,#216{data}", "DATA:ATTR:AVER? A");

        Assert.Equal((10 + 59 + 44 + 35 + 32 + 8192) / 8.0 / 32767, double.Parse(mean, System.Globalization.CultureInfo.InvariantCulture), 12);
    }

    [Fact]
    public void A_power_cycle_loses_the_memory_and_the_output()
    {
        _bench.Coil(TestBench.KeysightBurst);

        _bench.Simulator.Coil.PowerCycle();

        Assert.Equal(0, _bench.Simulator.Coil.Level);
        Assert.Equal("0;SIN;IMM", _bench.Coil("OUTP?;:FUNC?;:TRIG:SOUR?"));
        Assert.DoesNotContain("SHOT1", _bench.Coil("DATA:VOL:CAT?"), StringComparison.Ordinal);
    }
}
