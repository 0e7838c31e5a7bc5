using Bridge.DeviceGateway.Options;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using static Bridge.Hil.Service.Shots;

namespace Bridge.Hil.Service;

/// <summary><c>push</c>, <c>abort</c> and <c>shots</c> against a running gateway.</summary>
public sealed class CommandTests : IAsyncLifetime
{
    private const string Scales = "# trap_hz = 59.228\n# depth_er = 10\n";
    private const string Header = "time_us,K_over_K0,S\n";

    private readonly TempFolder _folder = new();
    private SimulatedLab _lab = null!;

    private static string Law => Repository.Example("law.csv");

    private string Journal => _folder.PathOf("shots.db");

    public async ValueTask InitializeAsync() =>
        _lab = await SimulatedLab.StartAsync(
            new GatewayOptions(Benches.Example) { JournalPath = Journal }, new BenchOptions { TcpOnly = true }, Token);

    [Fact]
    public async Task A_pushed_hold_stays_until_it_is_aborted_and_the_journal_tells_of_both()
    {
        var pushed = await CliRun.JsonOf("push", Law, "--gateway", _lab.Host.Url, "--end", "hold");
        Assert.Equal(("holding", "law.csv"), (pushed.GetProperty("state").GetString(), pushed.GetProperty("label").GetString()));

        Assert.Equal("safe", (await CliRun.JsonOf("abort", "--gateway", _lab.Host.Url)).GetProperty("coil").GetString());

        Assert.Equal(0, _lab.Bench.Simulator.CommandAmps);
        Assert.Equal(
            "yes", (await CliRun.JsonOf("shots", "list", "--journal", Journal)).GetProperty("shots")[0].GetProperty("fired").GetString());
        Assert.Contains(
            "< OK: CH1 table armed", (await CliRun.Of("shots", "show", "1", "--journal", Journal, "--traffic")).Output,
            StringComparison.Ordinal);
        Assert.Contains("has no shot '2'", await CliRun.RefusalOf("shots", "show", "2", "--journal", Journal), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_ramp_that_the_coil_cannot_follow_is_refused_with_file_time_and_remedy_before_a_byte_is_sent()
    {
        string file = _folder.Write("fast.csv", $"{Scales}{Header}0,1,0\n100,1,0\n120,1.4,1\n");

        string message = await CliRun.RefusalOf("push", file, "--gateway", _lab.Host.Url);
        var check = await CliRun.Of("push", file, "--gateway", _lab.Host.Url, "--check", "--json");

        Assert.Matches(
            @"fast\.csv: .* From 100 to 120 µs the coil needs .* V, above the 30 of coil\.supply_volts\. Change the trap more slowly",
            message);
        Assert.Equal((1, false), (check.Status, check.Json.GetProperty("playable").GetBoolean()));
        Assert.Empty(_lab.Host.Core.Journal.List());
    }

    [Fact]
    public async Task A_waveform_without_scales_needs_the_experiment()
    {
        string file = _folder.Write("bare.csv", $"{Header}0,1,0\n100,1,1\n");

        Assert.Contains("--experiment", await CliRun.RefusalOf("push", file, "--gateway", _lab.Host.Url), StringComparison.Ordinal);
        await CliRun.JsonOf("push", file, "--gateway", _lab.Host.Url, "--experiment", Repository.Example("paper.toml"));

        Assert.Equal(10.6623, _lab.Host.Core.GetShot(1).Waveform.DepthEr, 1e-3);
    }

    [Fact]
    public async Task A_gateway_that_is_in_use_or_a_device_that_fails_gives_exit_status_3()
    {
        string lease =
            (await _lab.Host.Core.AcquireLeaseAsync(new() { RequestId = "a", Owner = "night run", DurationS = 300 }, Token)).LeaseId;
        var busy = await CliRun.Of("push", Law, "--gateway", _lab.Host.Url);
        _lab.Host.Core.ReleaseLease(lease);
        _lab.Bench.Simulator.Lattice.Interceptor = (message, execute) =>
            message.StartsWith("TABLE,ARM", StringComparison.Ordinal) ? "ERR: no\r\n" : execute(message);
        var failed = await CliRun.Of("push", Law, "--gateway", _lab.Host.Url);

        Assert.Equal((3, 3), (busy.Status, failed.Status));
        Assert.Contains("in use by 'night run'", busy.Error, StringComparison.Ordinal);
        Assert.Contains("Shot 1 faulted: The lattice failed", failed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task H5py_reads_an_exported_shot()
    {
        const string Script = """
            import sys, h5py
            shot = h5py.File(sys.argv[1])["shot-1"]
            text = lambda value: value.decode() if isinstance(value, bytes) else value
            print(text(shot.attrs["label"]) == "=µ", text(shot.attrs["state"]), shot.attrs["trap_hz"], shot["waveform/time_us"][-1],
                  round(shot["coil/volts"][0], 6), shot["coil/samples"][:].sum(), shot["lattice/word"][0], shot["measurement/signal"][1],
                  "[coil]" in text(shot["apparatus"][()]))
            """;
        await CliRun.JsonOf("push", Law, "--gateway", _lab.Host.Url, "--label", "=µ");
        _lab.Host.Core.Measurements.Attach(
            new() { RequestId = "m", ShotId = 1, Measurement = new() { MomentumHbarK = { 0, 2 }, Signal = { 1, 0.5 } } });

        var export = await CliRun.JsonOf("shots", "export", "--to", "hdf5", "--journal", Journal, "--out", _folder.Root);

        string printed = await ServeProcess.RunAsync("/usr/bin/python3", ["-c", Script, export.GetProperty("file").GetString()!]);
        Assert.Equal("True done 59.228 1500.0 2.0 5500.0 0.0 0.5 True\n", printed);
    }

    public async ValueTask DisposeAsync()
    {
        await _lab.DisposeAsync();
        _folder.Dispose();
    }
}
