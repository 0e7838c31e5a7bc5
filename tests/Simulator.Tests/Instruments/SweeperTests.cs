using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Tests.Instruments;

public sealed class SweeperTests
{
    private static readonly LatticeHardware Sweeper = TestBench.ExampleLattice with { Instrument = "dds-sweeper" };

    private readonly TestBench _bench = Loaded(rising: true);

    [Fact]
    public void A_table_plays_on_its_own_timer_and_its_last_step_stays()
    {
        _bench.Lattice("set 4 2", "hwstart");
        _bench.WaitUs(2000);
        Assert.Equal("2", _bench.Lattice("status"));
        Assert.StartsWith("Cannot execute command \"", _bench.Lattice("set 4 1"), StringComparison.Ordinal);

        ShotRecord shot = _bench.Fire();
        _bench.WaitUs(10);

        Assert.Equal((256, 512, 512), (shot.Lattice.LevelAt(4.9), shot.Lattice.LevelAt(5), shot.Lattice.LevelAt(1e6)));
        Assert.Equal(("0", "2"), (_bench.Lattice("status"), _bench.Lattice("numtriggers")));
    }

    [Fact]
    public void A_line_that_rests_high_starts_it_as_it_is_armed()
    {
        TestBench bench = Loaded(rising: false);

        bench.Lattice("set 4 2", "hwstart");

        Assert.Equal(1, bench.Simulator.ShotCount);
    }

    [Fact]
    public void A_short_step_is_lengthened_without_an_error()
    {
        Assert.Equal("ok", _bench.Lattice("seti 0 0 687194767 100 0 125"));
        _bench.Lattice("set 4 2", "hwstart");

        ShotRecord shot = _bench.Fire();

        Assert.Equal((100, 512), (shot.Lattice.LevelAt(3.9), shot.Lattice.LevelAt(4)));
        Assert.Equal([IncidentKind.StretchedStep], _bench.Incidents);
    }

    [Fact]
    public void A_start_without_an_end_marker_sticks_until_a_reset()
    {
        Assert.Equal("Instruction table does not contain a stop or repeat. Cannot execute!\nok", _bench.Lattice("hwstart"));
        Assert.Equal(("1", "0"), (_bench.Lattice("abort", "status"), _bench.Lattice("reset", "status")));
    }

    [Fact]
    public void Abort_disarms()
    {
        _bench.Lattice("set 4 2", "hwstart");
        _bench.WaitUs(2000);
        Assert.Equal("4", _bench.Lattice("abort", "status"));
        _bench.Simulator.SendTrigger();
        Assert.Equal(0, _bench.Simulator.ShotCount);
    }

    [Fact]
    public void For_2_ms_after_a_start_it_misses_a_trigger_and_an_abort()
    {
        _bench.Lattice("set 4 2", "hwstart");
        _bench.WaitUs(1980);

        _bench.Simulator.SendTrigger();
        Assert.Equal("1", _bench.Lattice("abort", "status"));

        Assert.Equal(0, _bench.Simulator.ShotCount);
        Assert.Equal(1, _bench.Fire().Number);
    }

    [Fact]
    public void Complaints_and_debug_lines_come_before_an_ok()
    {
        Assert.Matches("^Missing Argument.*\nok$", _bench.Lattice("set 0 0 80e6"));
        Assert.Matches("^Set ins.*\nok$", _bench.Lattice("debug on", "set 0 0 80e6 0.5 0 5e-6"));
        Assert.Equal("Unrecognized Command: \"SET\n\"", _bench.Lattice("SET"));
    }

    private static TestBench Loaded(bool rising)
    {
        var bench = new TestBench(lattice: Sweeper, rising: rising);
        Assert.Equal("ready for 24 bytes", bench.Lattice("reset", "debug off", "setchannels 1", "mode 0 1", "setb 0 2"));
        Assert.Equal("ok\n", bench.Simulator.Lattice.Send(TestBench.Bytes("8FC2F528 0001 0000 71020000 8FC2F528 0002 0000 71020000")));
        return bench;
    }
}
