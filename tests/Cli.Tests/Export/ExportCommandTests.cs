namespace Bridge.Cli.Tests.Export;

public sealed class ExportCommandTests : IDisposable
{
    private static readonly string Bench = File.ReadAllText(Repository.Example("sequencer.toml"));
    private static readonly string Fastino = Bench.Replace("\"coil_ao\"", "0").Replace("\"lattice_ao\"", "1");
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("labscript", "max_amps = 60", "max_amps = 42", "coil.max_amps")]
    [InlineData("cicero", "supply_volts = 30", "supply_volts = 10", "coil.supply_volts")]
    [InlineData("cicero", "max_volts = 10", "max_volts = 5", "the lattice's output is 5.0")]
    [InlineData("labscript", "\"coil_ao\"", "3", "labscript knows outputs by name")]
    [InlineData("labscript", "\"coil_ao\"", "\"x\\\"; import os\"", "must be a name of letters")]
    [InlineData("cicero", "\"coil_ao\"", "\"lattice_ao\"", "is also the coil's")]
    [InlineData("artiq", "\"coil_ao\"", "32", "no channel '32'")]
    public async Task What_cannot_be_played_is_refused_and_nothing_is_written(
        string sequencer, string setting, string changed, string expected)
    {
        Assert.Contains(expected, await CliRun.RefusalOf(Args(Repository.Example("law.csv"), Bench.Replace(setting, changed), sequencer)));
        Assert.False(Directory.Exists(_folder.PathOf("out")));
    }

    [Fact]
    public async Task A_lattice_on_an_RF_synthesiser_is_refused() => Assert.Contains(
        "puts out volts", await CliRun.RefusalOf(
            Args(Repository.Example("law.csv"), File.ReadAllText(Repository.Example("apparatus.toml")), "cicero")));

    [Fact]
    public async Task The_top_code_of_a_Fastino_is_reached_but_never_wraps()
    {
        string[] At(string depthEr) => Args(Flat("flat.csv", depthEr), Fastino.Replace("max_depth_er = 14", "max_depth_er = 30"), "artiq");

        await CliRun.JsonOf(At("19.9994"));

        Assert.Contains("FIRST = [39322, 65535]", File.ReadAllText(_folder.PathOf("out/bridge_ramp.py")));
        Assert.Contains("outside -10 to 9.99969 V", await CliRun.RefusalOf(At("19.99998")));
    }

    [Fact]
    public async Task A_files_name_cannot_leave_its_comment()
    {
        await CliRun.JsonOf(Args(Flat("a\nimport os#.csv", "1"), Bench, "labscript"));

        Assert.Contains("from a?import os?.csv and", File.ReadLines(_folder.PathOf("out/bridge_ramp.py")).First());
    }

    [Theory]
    [InlineData("labscript")]
    [InlineData("artiq")]
    [InlineData("cicero")]
    public async Task A_release_at_the_supplys_limit_survives_rounding_and_simplifying(string sequencer)
    {
        string bench = (sequencer == "artiq" ? Fastino : Bench).Replace("end = \"return\"", "end = \"release\"");

        var json = await CliRun.JsonOf(Args(Repository.Example("law.csv"), bench, sequencer));

        var supply = json.GetProperty("margins").EnumerateArray()
            .Single(margin => margin.GetProperty("limit").GetString() == "coil.supply_volts");
        Assert.InRange(supply.GetProperty("worst").GetDouble(), 29, 30);
    }

    private string Flat(string name, string depthEr) =>
        _folder.Write(name, $"# trap_hz = 59.228\n# depth_er = {depthEr}\ntime_us,K_over_K0,S\n0,1,1\n100,1,1");

    private string[] Args(string waveform, string apparatus, string sequencer) =>
        ["export", waveform, "--apparatus", _folder.Write("bench.toml", apparatus), "--to", sequencer, "--out", _folder.PathOf("out")];
}
