using System.Text.Json;
using Bridge.Hil.Fixtures;

namespace Bridge.Hil.Chain;

/// <summary>The expected spreads are those of an independent solver, with its own model of the coil.</summary>
public sealed class DryRunTests : IDisposable
{
    private static readonly string Law = Repository.Example("law.csv");
    private static readonly string Example = Repository.Example("apparatus.toml");

    private readonly TempFolder _folder = new();

    [Fact]
    public async Task Without_compensation_the_coil_lags()
    {
        JsonElement result = await CliRun.JsonOf([.. Arguments(Law, Example), "--no-compensation"]);

        Assert.Equal(0.0628, result.GetProperty("phase_spread").GetDouble(), 0.05 * 0.0628);
    }

    [Fact]
    public async Task A_drifted_bench_spoils_the_ramp()
    {
        JsonElement result = await CliRun.JsonOf([.. Arguments(Law, Example), "--truth", Repository.Example("drifted.toml")]);

        Assert.Equal(0.079, result.GetProperty("phase_spread").GetDouble(), 0.1 * 0.079);
    }

    [Theory]
    [InlineData(Benches.Keysight, "mqtt", Benches.Xrf, "serial", "software")]
    [InlineData(Benches.Keysight, "tcp", Benches.Xrf, "mqtt", "external")]
    [InlineData(Benches.Agilent, "serial", Benches.Sweeper, "mqtt", "external")]
    [InlineData(Benches.Agilent, "mqtt", Benches.Keysight, "tcp", "software")]
    public async Task Every_bench_gives_the_atoms_what_was_asked_for(
        string coil, string coilLink, string lattice, string latticeLink, string trigger)
    {
        string apparatus = _folder.Write("apparatus.toml", Benches.Toml(coil, coilLink, lattice, latticeLink, trigger));

        JsonElement result = await CliRun.JsonOf(Arguments(Law, apparatus));

        Assert.Equal(2.741e-3, result.GetProperty("phase_spread").GetDouble(), 0.1 * 2.741e-3);
        Assert.Empty(result.GetProperty("warnings").EnumerateArray());
    }

    [Fact]
    public async Task A_supply_that_is_weaker_than_believed_is_reported_and_names_stay_text()
    {
        string truth = _folder.Write(
            "weak.toml", File.ReadAllText(Example).Replace("supply_volts = 30", "supply_volts = 10", StringComparison.Ordinal));
        string waveform = _folder.Write("a<b>&\"c\".csv", File.ReadAllText(Law));

        CliRun run = await CliRun.Of([.. Arguments(waveform, Example), "--truth", truth]);

        Assert.Contains("of the supply's 10 V", run.Error, StringComparison.Ordinal);
        string report = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.Contains("a&lt;b&gt;&amp;&quot;c&quot;.csv", report, StringComparison.Ordinal);
        Assert.DoesNotContain("a<b>", report, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0,1,0\n10,2,1\n1500,2,1", "cannot play it")]
    [InlineData("0,0,0\n1500,1,1", "holds no cloud")]
    public async Task A_ramp_that_cannot_work_is_refused_by_name_and_leaves_no_report(string rows, string cause)
    {
        string waveform = _folder.Write("bad.csv", $"time_us,K_over_K0,S\n{rows}\n");

        string message = await CliRun.RefusalOf(Arguments(waveform, Example));

        Assert.Matches($"bad.csv: .*{cause}", message);
        Assert.False(File.Exists(_folder.PathOf("out/report.html")));
    }

    [Fact]
    public async Task A_truth_with_another_instrument_is_refused()
    {
        string truth = _folder.Write("truth.toml", Benches.Toml(Benches.Agilent, "serial", Benches.Xrf, "serial"));

        Assert.Contains(
            "Name the same instrument", await CliRun.RefusalOf([.. Arguments(Law, Example), "--truth", truth]), StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private string[] Arguments(string waveform, string apparatus) =>
        ["dry-run", waveform, "--experiment", Repository.Example("paper.toml"), "--apparatus", apparatus, "--out", _folder.PathOf("out")];
}
