using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Security;
using Bridge.DeviceGateway.Service;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Simulator;
using Bridge.WebConsole;

namespace Bridge.Hil.WebConsole;

/// <summary>The console on the real gateway, agent and drivers, with the simulator behind them.</summary>
internal sealed record ConsoleLab(SimulatedLab Lab, ConsoleHost Host) : IAsyncDisposable
{
    public string Url => Host.Url;

    public Gateway Gateway => Lab.Host.Core;

    public SimulatedBench Bench => Lab.Bench.Simulator;

    public static async Task<ConsoleLab> StartAsync(Credentials? credentials = null)
    {
        var token = TestContext.Current.CancellationToken;
        var gateway = new GatewayOptions(Benches.Example) { ProbeInterval = TimeSpan.FromMilliseconds(300) };
        var lab = await SimulatedLab.StartAsync(gateway, new BenchOptions { TcpOnly = true }, token);
        var options = new ConsoleOptions(Benches.Example)
        {
            Experiment = Experiment.Load(Repository.Example("paper.toml")),
            Listen = ListenAddress.Parse($"{(credentials is null ? "http" : "https")}://127.0.0.1:0", credentials),
        };
        return new ConsoleLab(lab, await ConsoleHost.StartAsync(lab.Host.Core, options, token));
    }

    public async ValueTask DisposeAsync()
    {
        await Host.DisposeAsync();
        await Lab.DisposeAsync();
    }
}
