using System.Text.Json;

namespace Bridge.Cli.Tests.Optimizing;

/// <summary>What the commands say of the time after the ramp.</summary>
public sealed class HoldTests : IDisposable
{
    private const string Tick = "✓";

    private readonly TempFolder _folder = new();

    private string Report => File.ReadAllText(_folder.PathOf("out/report.html"));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_ramp_that_is_flat_for_an_instant_gets_a_warning_and_no_tick()
    {
        var result = await Optimize(SmallCloud.Toml + "[limits]\ntrap_max = 1.2");

        double later = result.GetProperty("estimate_after_ramp").GetProperty("worst_spread").GetDouble();
        var held = await CliRun.JsonOf("simulate", Held(5), _folder.PathOf("out/waveform.csv"));
        Assert.InRange(result.GetProperty("phase_spread").GetDouble(), 0, 1e-2);
        Assert.Equal(1, later / held.GetProperty("held_phase_spread").GetDouble(), 0.05);
        Assert.Contains("Set ramp.hold_ms", result.GetProperty("warnings").ToString());
        Assert.DoesNotContain(Tick, Report);
    }

    [Fact]
    public async Task A_ramp_that_stays_flat_gets_its_tick_and_is_weighed_against_the_plain_one()
    {
        var result = await Optimize(File.ReadAllText(Held(2)));

        Assert.InRange(result.GetProperty("held_phase_spread").GetDouble(), result.GetProperty("phase_spread").GetDouble(), 1e-2);
        Assert.InRange(result.GetProperty("plain_ramp_needs_ms").GetDouble(), 2, 3000);
        Assert.Equal(("full-equation", "line"), (result.GetProperty("model").GetString(), result.GetProperty("geometry").GetString()));
        Assert.All([Tick, "through a hold of 2 ms", "A plain ramp would need", "Spread during the ramp and the hold"], text => Assert.Contains(text, Report));
    }

    [Fact]
    public async Task A_lattice_that_stays_dark_is_remarked_on()
    {
        var result = await Optimize(SmallCloud.Toml.Replace("duration_us = 1000", "duration_us = 5000", StringComparison.Ordinal));

        Assert.Contains("a shorter ramp would do", result.GetProperty("remarks").ToString());
        Assert.Contains("Time (ms)", Report);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 2)]
    public async Task A_dry_run_covers_as_much_of_the_hold_as_the_shot_plays(double wantedMs, double playedMs)
    {
        string ramp = PlainRamp();

        var dry = await CliRun.JsonOf("dry-run", ramp, "--experiment", Held(wantedMs), "--apparatus", Repository.Example("apparatus.toml"));

        var ideal = await CliRun.JsonOf("simulate", Held(playedMs), ramp);
        Assert.Equal(playedMs, dry.GetProperty("hold_ms").GetDouble());
        Assert.Equal(1, dry.GetProperty("held_phase_spread").GetDouble() / ideal.GetProperty("held_phase_spread").GetDouble(), 0.02);
        Assert.Equal(playedMs < wantedMs, dry.GetProperty("warnings").ToString().Contains("cover only the 2 ms", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Replay_checks_the_held_figure()
    {
        string[] Replay(string experiment, string most) =>
        [
            "replay", PlainRamp(), "--experiment", experiment, "--apparatus", Repository.Example("apparatus.toml"),
            "--max-spread", "1", "--max-held-spread", most,
        ];

        var (passed, failed) = (await CliRun.Of(Replay(Held(2), "1")), await CliRun.Of(Replay(Held(2), "1e-3")));

        Assert.Equal((0, 1), (passed.Status, failed.Status));
        Assert.Contains("held_phase_spread is", failed.Output);
        Assert.Contains("Set ramp.hold_ms", await CliRun.RefusalOf(Replay(Held(0), "1")));
    }

    [Fact]
    public async Task A_sagging_cloud_is_reported_with_its_height_its_cuts_and_its_broken_limit()
    {
        string cloud = _folder.Write("sagging.toml", """
            [condensate]
            species = "Rb87"
            atoms = 3000
            trap_hz = 110
            radial_hz = [140, 190]
            [lattice]
            wavelength_nm = 1064
            depth_er = 6
            waist_um = 80
            [model]
            radial = "follows-trap"
            gravity = true
            [ramp]
            duration_us = 2000
            hold_ms = 1
            [limits]
            slosh_um = 0.1
            """);
        string ramp = _folder.Write("ramp.csv", "time_us,K_over_K0,S\n0,1,0\n2000,1.4,1\n");

        var result = await CliRun.JsonOf("simulate", cloud, ramp, "--out", _folder.PathOf("out"));

        Assert.Equal("box", result.GetProperty("geometry").GetString());
        Assert.Contains("limits.slosh_um is 0.1", result.GetProperty("warnings").ToString());
        Assert.All(["Height (µm)", "Phase, vertical cut", "Density, horizontal cut"], text => Assert.Contains(text, Report));
        Assert.DoesNotContain(Tick, Report);
    }

    private string Held(double holdMs) => _folder.Write(
        $"held-{holdMs}.toml", SmallCloud.Toml.Replace("[optimize]", FormattableString.Invariant($"hold_ms = {holdMs}\n[optimize]"), StringComparison.Ordinal));

    private string PlainRamp() => _folder.Write("plain.csv", "time_us,K_over_K0,S\n0,1,0\n1000,1,1\n");

    private Task<JsonElement> Optimize(string toml) => CliRun.JsonOf("optimize", _folder.Write("cloud.toml", toml), "--out", _folder.PathOf("out"));
}
