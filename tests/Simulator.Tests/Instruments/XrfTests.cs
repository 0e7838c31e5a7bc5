using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Tests.Instruments;

public sealed class XrfTests
{
    private readonly TestBench _bench = new();

    [Fact]
    public void A_table_plays_once_and_its_last_entry_stays()
    {
        Assert.Equal("OK: CH1 table armed", _bench.Lattice(TestBench.XrfTable));
        Assert.Equal("0x147AE148, 0x0C00, 0x0000, 0x00000005", _bench.Lattice("table,hexentry,1,2"));
        Assert.Equal("ARMED", _bench.Lattice("TABLE,STATUS,1"));

        ShotRecord shot = _bench.Fire();

        Assert.Equal(
            (0x400, 0x400, 0xC00, 0xC00),
            (shot.Lattice.LevelAt(0), shot.Lattice.LevelAt(4.9), shot.Lattice.LevelAt(5), shot.Lattice.LevelAt(1e6)));
        Assert.Equal("RUNNING", _bench.Lattice("TABLE,STATUS,1"));
        Assert.Equal("ERR: Cannot edit table while executing", _bench.Lattice("TABLE,CLEAR,1"));
        _bench.WaitUs(10);
        Assert.Equal("READY", _bench.Lattice("TABLE,STATUS,1"));
        Assert.Equal(1, _bench.Fire().Number);
    }

    [Theory]
    [InlineData("TABLE,STOP,1")]
    [InlineData("TABLE,ENTRY,1,1,80MHz,0x0500,0deg,5us")]
    public void A_table_that_was_stopped_or_edited_says_so_until_it_is_armed(string command)
    {
        Assert.Equal("STOPPED", _bench.Lattice([.. TestBench.XrfTable, command, "TABLE,STATUS,1"]));
        Assert.Equal("ARMED", _bench.Lattice("TABLE,ARM,1", "TABLE,STATUS,1"));
    }

    [Fact]
    public void The_amplifier_gives_nothing_for_two_seconds()
    {
        _bench.Lattice(TestBench.XrfTable);
        _bench.WaitUs(1_999_900);

        _bench.Simulator.SendTrigger();

        Assert.Equal((0, 0xC00), (_bench.Simulator.LastShot!.Lattice.LevelAt(99), _bench.Simulator.LastShot.Lattice.LevelAt(100)));
        Assert.Equal([IncidentKind.ColdAmplifier], _bench.Incidents);
    }

    [Fact]
    public void Without_noreset_a_start_blanks_the_light()
    {
        _bench.Lattice(["FREQ,1,80MHz", "POW,1,0x0400", .. TestBench.XrfTable, "TABLE,NORESET,1,OFF"]);

        ShotRecord shot = _bench.Fire();

        Assert.Equal(
            (0, 0x400, 0x400, 0xC00), (shot.Lattice.LevelAt(1), shot.Lattice.LevelAt(2), shot.Lattice.LevelAt(6), shot.Lattice.LevelAt(7)));
        Assert.Equal([IncidentKind.Dropout], _bench.Incidents);
    }

    [Fact]
    public void Stop_leaves_the_light_on_and_a_change_of_mode_switches_it_off()
    {
        _bench.Lattice(TestBench.XrfTable);
        _bench.Fire();
        _bench.WaitUs(3);

        Assert.Equal("OK: Table halted CH1", _bench.Lattice("TABLE,STOP,1"));
        _bench.WaitUs(100);
        Assert.Equal(0x400, _bench.Simulator.Lattice.Level);
        Assert.Equal("STATE: 0, SIG: OFF, POW: OFF", _bench.Lattice("MODE,1,TSB", "STATUS,1"));
        Assert.Equal(0, _bench.Simulator.Lattice.Level);
    }

    [Theory]
    [InlineData("80MHz", "0", 258)]
    [InlineData("80000kHz", "24dBm", 4096)]
    [InlineData("0x147AE148", "1W", 8173)]
    [InlineData("80", "0x0", 0)]
    [InlineData("110MHz", "0x1000", 0)]
    public void A_bare_zero_is_not_silence_and_another_carrier_misses_the_atoms(string frequency, string power, int word)
    {
        _bench.Lattice($"FREQ,1,{frequency}", $"POW,1,{power}", "ON,1");
        _bench.WaitUs(2e6);

        Assert.Equal(word, _bench.Simulator.Lattice.Level);
    }

    [Fact]
    public void Writing_an_entry_does_not_change_the_count() =>
        Assert.Equal("2", _bench.Lattice([.. TestBench.XrfTable, "TABLE,ENTRY,1,3,80MHz,0x1,0deg,1us", "TABLE,ENTRIES,1"]));

    [Theory]
    [InlineData("TABLE,ARM,3", "Invalid channel, 3")]
    [InlineData("POW,1,0x10", "Command not valid in this mode")]
    [InlineData("TABLE,ARM,2", "Command not valid in this mode")]
    [InlineData("TABLE,APPEND,1,80MHz,0x10,0deg", "Argument 6 missing")]
    [InlineData("TABLE,APPEND,1,10MHz,0x10,0deg,1us", "Minimum frequency is 20.0 MHz")]
    [InlineData("TABLE,APPEND,1,80MHz,0x2000,0deg,1us", "CH1 power LIMIT is 30.00 dBm")]
    [InlineData("TABLE,APPEND,1,80MHz,0xZZ,0deg,1us", "Invalid hex string")]
    [InlineData("TABLE,APPEND,1,80MHz,0x10,0deg,1h", "Unknown units 'H'")]
    [InlineData("TABLE,APPEND,1,80MHz,0x10,0deg,400ns", "Duration rounds to 0")]
    [InlineData("TABLE,APPEND,1,80MHz,0x10,0deg,2s", "Maximum table entry duration is 1.05s")]
    [InlineData("TABLE,HEXENTRY,1,0", "Bad table entry num, 0")]
    [InlineData("TABLE,ENTRIES,1,8192", "Table too large, max size 8191")]
    [InlineData("HELLO", "Unknown command \"HELLO\"")]
    public void A_bad_request_gets_its_error(string request, string error) =>
        Assert.Equal($"ERR: {error}", _bench.Lattice([.. TestBench.XrfTable, request]));

    [Fact]
    public void Binary_tables_have_the_published_layout()
    {
        string table = TestBench.Bytes("01000100 00000000 00000000 00000000 00800000 00000500 000C0000 7A1448E1");

        Assert.Equal("OK", _bench.Lattice("MODE,1,TSB", "TABLE,UPLOAD,1,32"));
        _bench.Simulator.Lattice.Send(table);

        Assert.Equal("0x147AE148, 0x0C00, 0x0000, 0x00000005", _bench.Lattice("TABLE,HEXENTRY,1,1"));
        Assert.Equal(TestBench.Bytes("20000000") + table, _bench.Lattice("TABLE,DUMP,1"));
    }
}
