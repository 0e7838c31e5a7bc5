using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;
using Bridge.Waveforms;

namespace Bridge.Simulator.Tests;

public sealed class SimulatedBenchTests
{
    [Fact]
    public void The_atoms_start_in_the_trap_that_was_held_and_get_the_light_late()
    {
        var bench = new TestBench();
        bench.Coil(TestBench.KeysightBurst);
        bench.Lattice(TestBench.XrfTable);

        Waveform felt = bench.Fire().ToWaveform(untilUs: 20, trapHz: 30, depthEr: 8);

        // 10 A of 20 A is half the trap of 60 Hz, and twice that of 30 Hz.
        Assert.Equal(2, felt.TrapAt(5), 9);
        Assert.Equal(2 + (0.85 * (1 - Math.Exp(-1 / 80.0))), felt.TrapAt(6), 1e-5);
        Assert.Equal(0, felt.LatticeAt(0.99));
        Assert.Equal(2 * Math.Pow(Math.Sin(Math.PI / 16), 2), felt.LatticeAt(5.99), 9);
        Assert.Equal(2 * Math.Pow(Math.Sin(3 * Math.PI / 16), 2), felt.LatticeAt(6.01), 9);
    }

    [Theory]
    [InlineData("NEG", 0)]
    [InlineData("POS", 2)]
    public void A_pulse_of_the_wrong_polarity_starts_the_lattice_on_its_trailing_edge(string slope, double lateUs)
    {
        var bench = new TestBench(sequencer: false);
        bench.Coil([.. TestBench.KeysightBurst, "TRIG:SOUR BUS", $"OUTP:TRIG:SLOP {slope}", "OUTP:TRIG ON"]);
        bench.Lattice(TestBench.XrfTable);

        bench.Coil("*TRG");

        Assert.Equal(
            (1, 0, lateUs), (bench.Simulator.ShotCount, bench.Simulator.LastShot!.Coil.StartUs, bench.Simulator.LastShot.Lattice.StartUs));
    }

    [Fact]
    public void Switching_the_trigger_output_on_can_fire_an_armed_lattice()
    {
        var bench = new TestBench(sequencer: false);
        bench.Lattice(TestBench.XrfTable);

        bench.Coil("TRIG:SOUR BUS", "OUTP:TRIG ON");

        Assert.Equal((null, 0), (bench.Simulator.LastShot!.Coil.StartUs, bench.Simulator.LastShot.Lattice.StartUs));
    }

    [Fact]
    public void Limits_are_watched_between_shots_even_for_a_glitch_of_no_length()
    {
        var bench = new TestBench();

        bench.Coil("OUTP:LOAD INF", "FUNC DC", "VOLT:RANG:AUTO OFF", "OUTP ON", "VOLT:OFFS 7", "VOLT:OFFS 0");
        bench.Lattice("FREQ,1,80", "POW,1,0x1F00", "ON,1");
        bench.WaitUs(2e6);

        Assert.Equal([IncidentKind.CoilCurrent, IncidentKind.LatticeDepth], bench.Incidents);
        Assert.Equal(0, bench.Simulator.ShotCount);
    }

    [Fact]
    public async Task A_shot_that_is_cut_short_is_recorded_as_it_happened()
    {
        var bench = new TestBench();
        bench.Coil(TestBench.KeysightBurst);
        bench.Fire();
        Task<ShotRecord> next = bench.Simulator.NextShotAsync(TestContext.Current.CancellationToken);

        bench.WaitUs(12);
        bench.Coil("OUTP OFF");
        Assert.False(next.IsCompleted);
        bench.WaitUs(1000);

        Assert.Equal((2, 0), ((await next).Coil.LevelAt(11), (await next).Coil.LevelAt(16)));
    }

    [Fact]
    public void A_servo_follows_its_voltage_with_a_lag()
    {
        var servo =
            new LatticeHardware { Instrument = "keysight-33500", DepthEr = DepthLaws.Measured([1, 2], [0, 4]), MaxDepthEr = 9, LagUs = 10 };
        var bench = new TestBench(lattice: servo);
        bench.Lattice([.. TestBench.KeysightBurst, "DATA:ARB up,-1,1,1,1,1,1,1,-1", "FUNC:ARB up"]);

        ShotRecord shot = bench.Fire();

        Assert.Equal(1 - Math.Exp(-2), shot.ToWaveform(30, 60, 8).LatticeAt(25), 9);
        Assert.Equal(35, shot.ReleaseUs);
    }

    [Fact]
    public async Task A_delay_on_the_skipping_clock_moves_its_time()
    {
        var clock = new SkippingClock();
        long start = clock.GetTimestamp();

        await Task.Delay(TimeSpan.FromDays(1), clock, TestContext.Current.CancellationToken);

        Assert.InRange(clock.GetElapsedTime(start).TotalDays, 1, 1.1);
    }
}
