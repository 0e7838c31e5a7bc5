using System.Diagnostics;
using System.Text.Json;
using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Waveforms;

namespace Bridge.Cli.Tests.Optimizing;

public sealed class OptimizeCommandTests : IDisposable
{
    private static readonly string[] Outputs = ["report.html", "result.json", "waveform.csv"];

    private readonly TempFolder _folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_reported_figure_is_that_of_the_written_file_and_the_same_inputs_give_the_same_bytes()
    {
        string experiment = Experiment();

        var result = await Optimize(experiment, "a");
        await Optimize(experiment, "b");

        var replayed = await CliRun.JsonOf("simulate", experiment, _folder.PathOf("a/waveform.csv"));
        Assert.Equal(replayed.GetProperty("phase_spread").GetDouble(), result.GetProperty("phase_spread").GetDouble());
        Assert.Equal(SmallCloud.Toml, result.GetProperty("inputs").GetProperty("experiment").GetProperty("text").GetString());
        Assert.True(result.GetProperty("convergence").GetProperty("converged").GetBoolean());
        AssertSameOutputs("a", "b");
    }

    [Theory]
    [InlineData("")]
    [InlineData("objective = \"target-state\"\nmax_iterations = 20")]
    public async Task A_search_that_is_resumed_again_and_again_is_the_unbroken_one(string keys)
    {
        string experiment = Experiment(keys);
        int iterations = (await Optimize(experiment, "whole")).GetProperty("iterations").GetInt32();

        foreach (int limit in new[] { 0, 5, 10, iterations - 1 })
        {
            var part = await Optimize(experiment, "parts", "--resume", "--max-iterations", $"{limit}");
            Assert.Equal(
                (limit, "iteration_limit"), (part.GetProperty("iterations").GetInt32(), part.GetProperty("stop_reason").GetString()));
        }

        await Optimize(experiment, "parts", "--resume");
        AssertSameOutputs("whole", "parts");
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task A_search_that_is_stopped_goes_on_from_its_checkpoint(string signal)
    {
        // This search takes many slow iterations, so the first checkpoint comes long before the end.
        string experiment = _folder.Write("slow.toml", File.ReadAllText(Repository.Example("paper-joint.toml"))
            .Replace("flat-phase", "cos-variance", StringComparison.Ordinal));
        string checkpoint = _folder.PathOf("stopped/checkpoint.json");
        using var process = Process.Start(
            new ProcessStartInfo(CliRun.Executable, ["optimize", experiment, "--no-polish", "--out", _folder.PathOf("stopped")])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        while (!File.Exists(checkpoint) && !process.HasExited)
        {
            await Task.Delay(20, Token);
        }

        await Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]).WaitForExitAsync(Token);
        await process.WaitForExitAsync(Token);

        Assert.Equal(signal == "TERM", File.Exists(_folder.PathOf("stopped/waveform.csv")));
        string limit = $"{Lab.Optimizing.CheckpointFile.Read(checkpoint).Checkpoint.Iterations + 1}";
        await Optimize(experiment, "stopped", "--no-polish", "--resume", "--max-iterations", limit);
        await Optimize(experiment, "whole", "--no-polish", "--max-iterations", limit);
        AssertSameOutputs("whole", "stopped");
    }

    [Fact]
    public async Task A_checkpoint_of_other_inputs_or_a_damaged_one_is_refused()
    {
        await Optimize(Experiment(), "out", "--max-iterations", "2");
        Task<string> Resume(string experiment) => CliRun.RefusalOf("optimize", experiment, "--resume", "--out", _folder.PathOf("out"));

        Assert.Contains("belongs to another experiment", await Resume(Experiment("polish = false")));
        File.WriteAllText(_folder.PathOf("out/checkpoint.json"), File.ReadAllText(_folder.PathOf("out/checkpoint.json"))[..500]);
        Assert.Contains("damaged", await Resume(Experiment()));
    }

    [Theory]
    [InlineData("supply_volts = 30", "supply_volts = 7", "limited by coil.supply_volts")]
    [InlineData("max_amps = 60", "max_amps = 34", "coil.max_amps holds K(T)")]
    [InlineData("sample_us = 1\nsaturation", "sample_us = 20\nsaturation", null)]
    public async Task A_ramp_for_weak_hardware_passes_the_gateways_check_and_names_the_limit(string old, string weaker, string? warning)
    {
        string apparatus = Apparatus(old, weaker);

        var result = await Optimize(Experiment(), "out", "--apparatus", apparatus);

        var plan = ShotPlanner.Plan(
            ApparatusFile.Load(apparatus), WaveformFile.Read(_folder.PathOf("out/waveform.csv")), new PlanOptions());
        Assert.True(plan.Playable);
        Assert.Contains(warning ?? "", result.GetProperty("warnings").ToString());
        Assert.InRange(result.GetProperty("as_played").GetProperty("phase_spread").GetDouble(), 0, 5e-3);
    }

    [Theory]
    [InlineData("max_depth_er = 14", "max_depth_er = 7", "max_depth_er")]
    [InlineData("trap_hz = 59.228", "trap_hz = 30", "merely holding the 60 Hz trap")]
    public async Task A_cloud_that_the_apparatus_cannot_hold_is_refused_and_nothing_is_written(string old, string weaker, string cause)
    {
        string refusal = await CliRun.RefusalOf(
            "optimize", Experiment(), "--apparatus", Apparatus(old, weaker), "--out", _folder.PathOf("out"));

        Assert.Contains(cause, refusal);
        Assert.False(Directory.Exists(_folder.PathOf("out")));
    }

    [Fact]
    public async Task A_ramp_that_fails_on_the_real_cloud_gets_a_warning_with_the_figure()
    {
        var result = await Optimize(Repository.Example("rubidium.toml"), "out");

        Assert.InRange(result.GetProperty("real_cloud_phase_spread").GetDouble(), 0.05, 1);
        Assert.Contains("the real cloud would have a phase spread of about", result.GetProperty("warnings").ToString());
    }

    [Fact]
    public async Task A_fixed_radial_trap_is_offered_flat_sites_and_the_report_shows_the_section()
    {
        var result = await Optimize(Experiment("[model]\nradial = \"fixed\""), "out", "--max-iterations", "1");

        Assert.Contains("flat-sites", result.GetProperty("warnings").ToString());
        Assert.True(result.GetProperty("site_spread").GetDouble() < result.GetProperty("phase_spread").GetDouble());
        Assert.Contains("Distance from the axis", File.ReadAllText(_folder.PathOf("out/report.html")));
    }

    private string Experiment(string keys = "") => _folder.Write("experiment.toml", SmallCloud.Toml + keys);

    private string Apparatus(string old, string replacement)
    {
        string text = File.ReadAllText(Repository.Example("apparatus.toml"));
        Assert.Contains(old, text);
        return _folder.Write("apparatus.toml", text.Replace(old, replacement, StringComparison.Ordinal));
    }

    private Task<JsonElement> Optimize(string experiment, string folder, params string[] flags) =>
        CliRun.JsonOf(["optimize", experiment, "--out", _folder.PathOf(folder), .. flags]);

    private void AssertSameOutputs(string one, string other) =>
        Assert.All(Outputs, name =>
            Assert.Equal(File.ReadAllText(_folder.PathOf($"{one}/{name}")), File.ReadAllText(_folder.PathOf($"{other}/{name}"))));
}
