using Bridge.Simulator.Response;

namespace Bridge.Simulator.Tests.Instruments;

public sealed class Agilent33250ATests
{
    private readonly TestBench _bench = new(TestBench.ExampleCoil with { Instrument = "agilent-33250a" }, rising: true);

    public Agilent33250ATests() => _bench.Coil(
        "OUTP:LOAD INF", "DATA:DAC VOLATILE, #216" + TestBench.Bytes("F801 FC00 0000 07FF 07FF 0000 FC00 F801"),
        "FUNC:USER VOLATILE", "FUNC USER",
        "FREQ 25000", "VOLT 2", "VOLT:OFFS 2", "BURS:MODE TRIG", "BURS:NCYC 1", "BURS:PHAS 0", "TRIG:SOUR EXT", "BURS:STAT 1", "OUTP 1");

    [Fact]
    public void The_table_is_stretched_over_one_period()
    {
        ShotRecord shot = _bench.Fire();

        Assert.Equal([1, 1.5, 2, 3, 3, 2, 1.5, 1, 1], Enumerable.Range(0, 9).Select(n => Math.Round(shot.Coil.LevelAt((5 * n) + 0.1), 3)));
        Assert.Empty(_bench.Incidents);
    }

    [Fact]
    public void A_new_table_acts_on_the_output_at_once()
    {
        Assert.Equal("+3", _bench.Coil("DATA VOLATILE, 1, 0, 1", "DATA:ATTR:POIN? VOLATILE"));
        Assert.Equal(3, _bench.Simulator.Coil.Level);
    }

    [Theory]
    [InlineData("DATA:DAC VOLATILE, 2048", "-222")]
    [InlineData("DATA:DAC OTHER, 1", "-224")]
    [InlineData("FUNC:ARB:SRAT 1000", "-113")]
    [InlineData("FUNC ARB", "-224")]
    [InlineData("OUTP2 ON", "-114")]
    public void What_only_the_newer_model_can_do_is_refused(string command, string code) =>
        Assert.StartsWith(code, _bench.Coil(command, "SYST:ERR?"), StringComparison.Ordinal);
}
