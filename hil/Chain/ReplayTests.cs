using System.Text.Json;
using System.Xml.Linq;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.Hil.Chain;

public sealed class ReplayTests : IDisposable
{
    // Short, so that the atoms cost little. Its spread is about 0.01.
    private const string Ramp = "time_us,K_over_K0,S\n0,1,0\n50,1,0\n100,1,0.5\n";

    private readonly TempFolder _folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task One_bad_file_does_not_stop_the_rest_and_names_stay_text_in_the_junit_file()
    {
        Directory.CreateDirectory(_folder.PathOf("ramps/deeper"));
        _folder.Write("ramps/a<b>&\"c\"\u0001.csv", Ramp);
        _folder.Write("ramps/broken.csv", "time_us,K_over_K0,S\n0,1,0\n5,NaN,1\n");
        _folder.Write("ramps/deeper/sudden.CSV", "time_us,K_over_K0,S\n0,1,0\n5,2,1\n");
        _folder.Write("ramps/long.csv", "time_us,K_over_K0,S\n0,1,0\n100,1,1\n700,1,1\n");
        _folder.Write("ramps/notes.md", "Not a waveform.");

        CliRun run = await ReplayAsync(_folder.PathOf("ramps"), _folder.PathOf("missing.csv"), "--junit", _folder.PathOf("junit.xml"));

        Assert.Equal(2, run.Status);
        Assert.Equal(["passed", "error", "failed", "failed", "error"], Cases(run).Select(each => each.GetProperty("result").GetString()));
        XElement suite = XDocument.Load(_folder.PathOf("junit.xml")).Root!.Element("testsuite")!;
        Assert.Equal((5, 2, 2), ((int)suite.Attribute("tests")!, (int)suite.Attribute("failures")!, (int)suite.Attribute("errors")!));
        XElement[] cases = [.. suite.Elements("testcase")];
        Assert.EndsWith("a<b>&\"c\"\uFFFD.csv", cases[0].Attribute("name")!.Value, StringComparison.Ordinal);
        Assert.Contains("supply_volts", cases[2].Element("failure")!.Value, StringComparison.Ordinal);
        Assert.StartsWith("phase_spread is", cases[3].Element("failure")!.Value, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Figures_do_not_depend_on_order_or_company_and_excitation_is_checked()
    {
        string first = _folder.Write("a.csv", Ramp);
        string second = _folder.Write("b.csv", "time_us,K_over_K0,S\n0,1.5,0\n100,1.4,0.3\n");

        CliRun forwards = await ReplayAsync(first, second, "--jobs", "1");
        CliRun backwards = await ReplayAsync(second, first, "--max-excited", "1e-9");

        Assert.Equal((0, 1), (forwards.Status, backwards.Status));
        Assert.Equal(
            Cases(forwards).Select(each => each.GetProperty("phase_spread").GetDouble()),
            Cases(backwards).Reverse().Select(each => each.GetProperty("phase_spread").GetDouble()));
        Assert.StartsWith("excited_fraction is", Problem(backwards), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Stored_codes_name_the_first_sample_that_differs()
    {
        string[] arguments = [_folder.Write("a.csv", Ramp), "--codes", _folder.PathOf("codes")];
        Assert.Contains("--record-codes", Problem(await ReplayAsync(arguments)), StringComparison.Ordinal);
        Assert.Equal((0, 0), ((await ReplayAsync([.. arguments, "--record-codes"])).Status, (await ReplayAsync(arguments)).Status));

        // The light is sent 1 µs early.
        _folder.Write("a.csv", Ramp.Replace("50,1,0\n", "40,1,0\n", StringComparison.Ordinal));

        Assert.Matches(@"the lattice's sample 39 \(at 39 µs\) is code \d+, and was code 0\.", Problem(await ReplayAsync(arguments)));
    }

    [Fact]
    public async Task A_journal_is_replayed_with_the_options_and_against_the_codes_of_each_shot()
    {
        string journal = _folder.PathOf("shots.db");
        var ramp = WaveformFile.Read(_folder.Write("a.csv", Ramp)).WithScale(59.228, 10.6623);
        await using (Rig rig = await Rig.StartAsync(Benches.Example, new BenchOptions { TcpOnly = true }, Token, journal))
        {
            await rig.FireAsync(ramp, null, Token);
            await rig.FireAsync(ramp, new PlayOptions { Ending = Ending.Release, HoldMs = 0, Uncompensated = true }, Token);
        }

        CliRun same = await ReplayAsync(journal, "--journal-codes");
        CliRun recalibrated = await ReplayOnAsync("drifted.toml", journal, "--journal-codes", "--shots", "2-9");

        Assert.Equal((0, 2), (same.Status, Cases(same).Length));
        Assert.Equal($"{journal} shot 2", Assert.Single(Cases(recalibrated)).GetProperty("name").GetString());
        Assert.StartsWith("The codes differ from the journal's", Problem(recalibrated), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--shots", "9-3", "Give ids and ranges")]
    [InlineData("--record-codes", "--journal-codes", "Name it with --codes")]
    [InlineData("--max-site-spread", "0.1", "radial motion is frozen")]
    public async Task Flags_that_cannot_work_are_refused(string flag, string value, string remedy)
    {
        CliRun run = await ReplayAsync(_folder.Write("a.csv", Ramp), flag, value);

        Assert.Equal(2, run.Status);
        Assert.Contains(remedy, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_empty_folder_is_no_success() => Assert.Equal(2, (await ReplayAsync(_folder.Root)).Status);

    public void Dispose() => _folder.Dispose();

    private static JsonElement[] Cases(CliRun run) => [.. run.Json.GetProperty("cases").EnumerateArray()];

    private static string Problem(CliRun run) => Cases(run)[0].GetProperty("problems")[0].GetString()!;

    private static Task<CliRun> ReplayAsync(params string[] arguments) => ReplayOnAsync("apparatus.toml", arguments);

    private static Task<CliRun> ReplayOnAsync(string apparatus, params string[] arguments) => CliRun.Of(
        ["replay", .. arguments, "--experiment", Repository.Example("paper.toml"), "--apparatus",
            Repository.Example(apparatus), "--max-spread", "0.1", "--json"]);
}
