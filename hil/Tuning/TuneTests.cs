using System.Text.Json;
using Bridge.Apparatus;
using Bridge.DeviceGateway.Api;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Hil.Tuning;

public sealed class TuneTests : IDisposable
{
    private static readonly string Apparatus = Repository.Example("apparatus.toml");
    private static readonly string Drifted = Repository.Example("drifted.toml");

    private readonly TempFolder _folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private string Small => _folder.Write("small.toml", SmallCloud.Toml + "controls = [\"trap\"]");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_papers_ramp_is_tuned_to_the_drifted_bench_across_a_resumption()
    {
        string paper = Repository.Example("paper.toml");
        await Tune(paper, "--truth", Drifted, "--shots", "3");

        var tuned = await Tune(paper, "--truth", Drifted, "--shots", "8", "--resume");

        var dryRun = await CliRun.JsonOf(
            "dry-run", _folder.PathOf("out/waveform.csv"), "--experiment", paper, "--apparatus", _folder.PathOf("out/apparatus.toml"),
            "--truth", Drifted, "--out", _folder.PathOf("dry"));
        Assert.InRange(Spread(dryRun), 0, 3e-3);
        Assert.Equal(Spread(dryRun), Spread(tuned), 1e-6);
        Assert.Equal((8, 8), (tuned.GetProperty("shots").GetInt32(),
            (await CliRun.JsonOf("shots", "list", "--journal", _folder.PathOf("out/shots.db"))).GetProperty("shots").GetArrayLength()));
        Assert.Equal(17.2 / 16, tuned.GetProperty("fit").GetProperty("depth_gain").GetProperty("value").GetDouble(), 0.02);
        Assert.Equal(Unfitted(Apparatus), Unfitted(_folder.PathOf("out/apparatus.toml")));
    }

    [Fact]
    public async Task On_a_bench_that_is_as_its_file_says_the_starting_ramp_is_handed_back()
    {
        await CliRun.JsonOf("optimize", Small, "--apparatus", Apparatus, "--out", _folder.PathOf("start"));

        var tuned = await Tune(Small, "--truth", Apparatus, "--shots", "4");

        Assert.False(tuned.GetProperty("improved").GetBoolean());
        Assert.Equal(File.ReadAllText(_folder.PathOf("start/waveform.csv")), File.ReadAllText(_folder.PathOf("out/waveform.csv")));
        Assert.Equal(File.ReadAllText(Apparatus), File.ReadAllText(_folder.PathOf("out/apparatus.toml")));
    }

    [Fact]
    public async Task With_no_image_ever_it_fires_exactly_its_shots_and_names_the_time_out()
    {
        await using var rig = await Rig.StartAsync(Benches.Example, new BenchOptions { TcpOnly = true }, Token);

        var run = await CliRun.Of(
            "tune", Small, "--apparatus", Apparatus, "--gateway", $"{rig.Lab.Host.Url}", "--shots", "3", "--measurement-timeout-s", "0.01",
            "--out", _folder.PathOf("out"));

        Assert.Equal((3, 3), ((int)run.Status, rig.Lab.Bench.Simulator.ShotCount));
        Assert.Contains("timed out after 0.01 s", run.Error);
        Assert.Equal(1000, WaveformFile.Read(_folder.PathOf("out/waveform.csv")).DurationUs);
    }

    [Fact]
    public async Task Bad_shots_are_left_out_and_named()
    {
        var truth = ApparatusFile.Load(Drifted);
        await using var rig = await Rig.StartAsync(Benches.Example, new BenchOptions { Truth = truth, TcpOnly = true }, Token);
        Task Spoil(long shot, Measurement image, CancellationToken cancellation)
        {
            double[] good = [.. image.Signal];
            for (int pixel = 0; pixel < good.Length; pixel++)
            {
                // No atoms in the third shot, a fifth of them in the fifth, and a cloud that was kicked in the seventh.
                image.Signal[pixel] = shot switch
                {
                    3 => good[pixel % 100],
                    5 => good[pixel] / 5,
                    7 => good[(pixel + 3) % good.Length],
                    _ => good[pixel],
                };
            }

            return rig.Client.AttachMeasurementAsync(shot, image, cancellation);
        }

        using var stop = new CancellationTokenSource();
        var camera = new Camera(Physics.Experiment.Load(Small), new CameraSettings());
        var imaging = rig.Lab.WatchAsync(new Imaging(camera, Spoil, Assert.Fail).TakeAsync, stop.Token);

        var tuned = await Tune(Small, "--gateway", $"{rig.Lab.Host.Url}", "--shots", "10");

        await stop.CancelAsync();
        await imaging;
        Assert.Equal((10, 7), (tuned.GetProperty("shots").GetInt32(), tuned.GetProperty("shots_used").GetInt32()));
        Assert.InRange(tuned.GetProperty("misfit").GetDouble(), 0.7, 1.3);
        string report = File.ReadAllText(_folder.PathOf("out/report.html"));
        Assert.All([3, 5, 7], shot => Assert.Contains($"Shot {shot} was left out", report));
        Assert.DoesNotContain(rig.Lab.Bench.Simulator.TakeIncidents(), incident => incident.BreaksLimit);
    }

    [Fact]
    public async Task With_a_quiet_camera_a_second_eddy_time_is_found_and_the_ramp_is_still_tuned()
    {
        var believed = Benches.Example;
        var truth = believed with { Trap = believed.Coil with { EddyFraction = 0.3, EddyUs = 250, Eddy2Fraction = 0.3, Eddy2Us = 2500 } };
        var paper = Physics.Experiment.Load(Repository.Example("paper.toml"));
        var bench = new BenchOptions { Truth = truth, TcpOnly = true };
        await using var rig = await Rig.StartAsync(believed, bench, Token);
        rig.StartCamera(paper, new CameraSettings { Noise = 0.002 }, Assert.Fail);

        await Tune(paper.Name, "--gateway", $"{rig.Lab.Host.Url}", "--shots", "20");

        Assert.Contains("The model does not fit: a second eddy", File.ReadAllText(_folder.PathOf("out/report.html")));
        var fitted = ApparatusFile.Load(_folder.PathOf("out/apparatus.toml"));
        await using var judge = await DryRunner.StartAsync(paper, fitted, bench, Token);
        var run = await judge.RunAsync(WaveformFile.Read(_folder.PathOf("out/waveform.csv")), "tuned", null, null, Token);
        Assert.InRange(run.Atoms.Figures.PhaseSpread, 0, 3e-3);
    }

    [Fact]
    public async Task Probes_keep_the_experiments_bound_on_the_trap_and_the_bound_is_named()
    {
        string bounded = _folder.Write("bounded.toml", SmallCloud.Toml + "controls = [\"trap\"]\n[limits]\ntrap_max = 1.2");

        var tuned = await Tune(bounded, "--truth", Apparatus, "--shots", "5");

        using var journal = DeviceGateway.Journal.JournalReader.Open(_folder.PathOf("out/shots.db"));
        double[] peaks = [.. journal.List().Select(shot => journal.Record(shot.Id)!.Waveform.ToWaveform().Trap.ToArray().Max())];
        Assert.Equal(5, peaks.Length);
        Assert.All(peaks, peak => Assert.InRange(peak, 1, 1.2));
        Assert.Contains("limits.trap_max", tuned.GetProperty("warnings").ToString());
    }

    [Fact]
    public async Task It_does_not_overwrite_an_input()
    {
        string truth = _folder.Write("apparatus.toml", File.ReadAllText(Drifted));

        string said = await CliRun.RefusalOf("tune", Small, "--apparatus", Apparatus, "--truth", truth, "--shots", "3", "--out", _folder.Root);

        Assert.Contains("would be replaced", said);
        Assert.Equal(File.ReadAllText(Drifted), File.ReadAllText(truth));
    }

    [Fact]
    public async Task It_needs_exactly_one_kind_of_bench() =>
        Assert.Contains("either --gateway", await CliRun.RefusalOf("tune", Small, "--apparatus", Apparatus, "--shots", "3"));

    private static double Spread(JsonElement result) => result.GetProperty("phase_spread").GetDouble();

    private static string[] Unfitted(string path) =>
        [.. File.ReadLines(path)
            .Where(line => line.Split(' ')[0] is not ("lag_us" or "eddy_fraction" or "eddy_us" or "saturation_depth_er"))];

    private Task<JsonElement> Tune(string experiment, params string[] flags) =>
        CliRun.JsonOf(["tune", experiment, "--apparatus", Apparatus, "--out", _folder.PathOf("out"), .. flags]);
}
