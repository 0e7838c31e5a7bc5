using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Security;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using static Bridge.Hil.Service.Shots;

namespace Bridge.Hil.Service;

public sealed class PythonClientTests : IDisposable
{
    private static readonly string Client = Path.Combine(Repository.Root, "clients", "python");

    private readonly TempFolder _folder = new();

    [Fact]
    public async Task Its_tests_pass_through_grpcio_with_TLS_and_a_token()
    {
        await CliRun.JsonOf("credentials", "--out", _folder.Root);
        var options = new GatewayOptions(Benches.Example with { Shot = Benches.Example.Shot with { HoldTimeoutS = 600 } })
        {
            Listen = ListenAddress.Parse("https://127.0.0.1:0", Credentials.Load(_folder.Root)),
        };
        await using var lab = await SimulatedLab.StartAsync(options, new BenchOptions { TcpOnly = true }, Token);

        await PythonAsync(
            ["-m", "unittest", "discover", Path.Combine(Client, "tests")],
            ("BECBRIDGE_URL", lab.Host.Url),
            ("BECBRIDGE_CREDENTIALS", _folder.Root));

        Assert.Equal(2, lab.Bench.Simulator.ShotCount);
    }

    [Fact]
    public async Task The_examples_go_from_optimize_to_a_plot_and_from_an_image_to_the_journal()
    {
        await using var lab = await SimulatedLab.StartAsync(
            new GatewayOptions(Benches.Example), new BenchOptions { TcpOnly = true }, Token);
        string image = _folder.PathOf("image.npy");

        await PythonAsync(
            [Script("optimize_and_plot.py"), Repository.Example("paper.toml"), "--gateway", lab.Host.Url, "--out", _folder.Root],
            ("PATH", $"{AppContext.BaseDirectory}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}"));
        await PythonAsync(["-c", "import sys, numpy; numpy.save(sys.argv[1], [[1, 0, 2, 0, 1], [0, 0, 4, 0, 0]])", image]);
        string printed = await PythonAsync(
            [Script("attach_measurement.py"), image, "--pixels-per-hbar-k", "1", "--centre-pixel", "2", "--gateway", lab.Host.Url]);

        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(_folder.PathOf("shot.png"))[1..4]);
        Assert.Contains("Shot 1: 75%", printed, StringComparison.Ordinal);
        Assert.Equal([-2, -1, 0, 1, 2], lab.Host.Core.GetShot(1).Measurement.MomentumHbarK);
    }

    public void Dispose() => _folder.Dispose();

    private static string Script(string name) => Path.Combine(Client, "examples", name);

    private static Task<string> PythonAsync(string[] arguments, params (string, string)[] environment) =>
        ServeProcess.RunAsync("/usr/bin/python3", ["-B", .. arguments], [("PYTHONPATH", Client), .. environment]);
}
