using System.Text.Json;
using Bridge.Apparatus;
using Bridge.Lab.Optimizing;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Cli.Tests.Formats;

/// <summary>The files in Version1 stand for those that users keep. A change of format adds a folder, and never edits this one.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public StoredFormatTests()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Repository.Root, "tests", "Cli.Tests", "Formats", "Version1")))
        {
            File.Copy(file, Stored(Path.GetFileName(file)));
        }
    }

    private JsonElement Result => JsonElement.Parse(File.ReadAllText(Stored("result.json")));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_waveform_experiment_and_apparatus_open()
    {
        var experiment = Experiment.Load(Stored("experiment.toml"));
        var waveform = WaveformFile.Read(Stored("waveform.csv"), experiment.Scale);
        var apparatus = ApparatusFile.Load(Stored("apparatus.toml"));

        Assert.Equal([60, 6, 1000], [experiment.TrapHz, experiment.DepthEr, experiment.DurationUs], (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal((1.25, 0.5), (waveform.TrapAt(250), waveform.LatticeAt(250)));
        Assert.Equal((60, 4), (apparatus.Coil.MaxAmps, apparatus.Lattice.Curve.DepthEr(2)));
    }

    [Fact]
    public void The_checkpoint_opens() => Assert.Equal(
        [9.3900404795443926e-4, 8.21160079951034e-4], CheckpointFile.Read(Stored("checkpoint.json")).Checkpoint.Solver.History);

    [Theory]
    [InlineData("Version1Cylinder")]
    [InlineData("Version2")]
    public async Task A_checkpoint_of_a_cloud_in_space_resumes(string name)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Repository.Root, "tests", "Cli.Tests", "Formats", name)))
        {
            File.Copy(file, Stored(Path.GetFileName(file)), overwrite: true);
        }

        int limit = CheckpointFile.Read(Stored("checkpoint.json")).Checkpoint.Iterations + 1;

        var result = await CliRun.JsonOf("optimize", Stored("experiment.toml"), "--resume", "--max-iterations", $"{limit}", "--out", _folder.Root);

        Assert.Equal(limit, result.GetProperty("iterations").GetInt32());
        Assert.InRange(result.GetProperty("phase_spread").GetDouble(), 0, 5e-3);
    }

    [Fact]
    public async Task The_journal_opens()
    {
        var shot = await CliRun.JsonOf("shots", "show", "1", "--journal", Stored("journal.db"));

        Assert.Equal(("stored", "done"), (shot.GetProperty("label").GetString(), shot.GetProperty("state").GetString()));
        Assert.Equal(33.338, shot.GetProperty("margins")[1].GetProperty("worst").GetDouble(), 0.001);
    }

    [Fact]
    public async Task The_results_inputs_run_again_and_give_every_key_that_it_has()
    {
        static IEnumerable<string> Keys(JsonElement json, string path) => json.ValueKind != JsonValueKind.Object
            ? [$"{path}: {json.ValueKind}"]
            : json.EnumerateObject().SelectMany(member => Keys(member.Value, $"{path}.{member.Name}"));
        string experiment = _folder.Write(
            "again.toml", Result.GetProperty("inputs").GetProperty("experiment").GetProperty("text").GetString()!);

        var again = await CliRun.JsonOf("optimize", experiment, "--max-iterations", "1", "--out", Stored("again"));

        Assert.Empty(Keys(Result, "").Except(Keys(again, "")));
    }

    [Theory]
    [InlineData("waveform.csv", "simulate @experiment.toml @waveform.csv")]
    [InlineData("experiment.toml", "simulate @experiment.toml")]
    [InlineData("apparatus.toml", "export @waveform.csv --apparatus @apparatus.toml --to cicero --out @out")]
    [InlineData("checkpoint.json", "optimize @experiment.toml --resume --out @")]
    [InlineData("journal.db", "shots list --journal @journal.db")]
    public async Task A_file_from_a_newer_version_is_refused_by_name(string name, string line)
    {
        const int SqliteUserVersionLastByte = 63;
        byte[] content = File.ReadAllBytes(Stored(name));
        int key = content.AsSpan().IndexOf("format_version"u8);
        content[name == "journal.db" ? SqliteUserVersionLastByte : Array.IndexOf(content, (byte)'1', key)] += 2;
        File.WriteAllBytes(Stored(name), content);

        string message = await CliRun.RefusalOf([.. line.Split(' ').Select(word => word[0] == '@' ? Stored(word[1..]) : word)]);

        Assert.Contains($"{name}: format_version is 3, so a newer version", message);
    }

    private string Stored(string name) => _folder.PathOf(name);
}
