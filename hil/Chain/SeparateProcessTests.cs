using Bridge.DeviceGateway.Client;
using Bridge.Hil.Fixtures;
using Bridge.Hil.Service;
using Bridge.Protos.V1;

namespace Bridge.Hil.Chain;

public sealed class SeparateProcessTests : IDisposable
{
    private static readonly string Paper = Repository.Example("paper.toml");
    private static readonly string Law = Repository.Example("law.csv");
    private static readonly string Apparatus = Repository.Example("apparatus.toml");

    private readonly TempFolder _folder = new();

    private string[] Serve => ["serve", "--listen", "http://127.0.0.1:0", "--journal", _folder.PathOf("shots.db")];

    [Fact]
    public async Task Emulate_agent_serve_and_push_load_the_atoms()
    {
        using Server bench = await Server.StartAsync("emulate", Paper, "--apparatus", Apparatus, "--out", _folder.Root);
        Assert.StartsWith("serial://", bench.Text("lattice", "link"), StringComparison.Ordinal);
        string emulated = bench.Text("apparatus");
        using Server agent =
            await Server.StartAsync("agent", "--apparatus", emulated, "--device", "coil", "--link", bench.Text("coil", "link"));
        using Server gateway = await Server.StartAsync([.. Serve, "--apparatus", emulated]);

        await ServeProcess.RunAsync(CliRun.Executable, ["push", Law, "--gateway", gateway.Text("url")]);

        Assert.Equal(2.741e-3, await bench.PhaseSpreadAsync(), 2.741e-4);
        Assert.Equal((0, 0, 0), (await gateway.StopAsync(), await agent.StopAsync(), await bench.StopAsync()));
    }

    [Fact]
    public async Task A_simulated_gateway_tells_the_figures_and_journals_an_image()
    {
        using Server gateway = await Server.StartAsync(
            [.. Serve, "--apparatus", Apparatus, "--simulate", Paper, "--truth", Repository.Example("drifted.toml")]);
        using var client = new GatewayClient(gateway.Text("url"));

        await CliRun.JsonOf("push", Law, "--gateway", gateway.Text("url"), "--end", "release", "--hold-ms", "0");

        Assert.Equal(0.079, await gateway.PhaseSpreadAsync(), 0.0079);
        ShotRecord record = await client.GetShotAsync(1, TestContext.Current.CancellationToken);
        Assert.True(record.Shot.Simulated);
        Assert.Equal(0, record.Measurement.MomentumHbarK[record.Measurement.Signal.IndexOf(record.Measurement.Signal.Max())], 0.011);
        Assert.Equal(0, await gateway.StopAsync());
    }

    [Fact]
    public async Task A_flag_for_simulated_hardware_never_starts_a_real_gateway()
    {
        string apparatus = _folder.Write("apparatus.toml", Benches.Toml(Benches.Agilent, "serial", Benches.Xrf, "serial"));

        Assert.Contains(
            "Add --simulate", await CliRun.RefusalOf([.. Serve, "--apparatus", apparatus, "--truth", apparatus]), StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();
}
