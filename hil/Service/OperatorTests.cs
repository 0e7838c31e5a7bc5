using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using static Bridge.Hil.Service.Shots;

namespace Bridge.Hil.Service;

/// <summary>What the person at the keyboard does to real processes of <c>serve</c> and <c>agent</c>, and is told.</summary>
public sealed class OperatorTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private EmulatedBench _bench = null!;
    private string _toml = "";
    private string _apparatus = "";

    private string CoilLink => _bench.CoilPort.Link.OriginalString;

    public async ValueTask InitializeAsync()
    {
        _bench = await EmulatedBench.StartAsync(
            Benches.With(Benches.Keysight, "tcp", Benches.Sweeper, "serial"), new BenchOptions { Clock = TimeProvider.System });
        WriteApparatus(CoilLink);
    }

    [Fact]
    public async Task A_limit_that_is_lowered_while_serving_is_kept_and_push_says_why()
    {
        using var gateway = await Server.StartAsync(Serve());
        File.WriteAllText(_apparatus, _toml.Replace("max_amps = 60", "max_amps = 30", StringComparison.Ordinal));

        var push = await PushAsync(gateway);

        Assert.Equal((3, 0), (push.Status, _bench.Simulator.ShotCount));
        Assert.Contains($"{_apparatus} has changed", push.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_second_gateway_or_an_agent_is_refused_by_name_and_touches_nothing()
    {
        using var gateway = await Server.StartAsync(Serve());
        await PushAsync(gateway);

        var second = await CliRun.Of(Serve("other.db")).WaitAsync(TimeSpan.FromMinutes(1), Token);
        _apparatus = _folder.Write("agent.toml", _toml.Replace(CoilLink, $"{_bench.Broker.Link("lab/coil")}", StringComparison.Ordinal));
        var agent = await CliRun.Of(Agent());

        Assert.Equal((3, 3), (second.Status, agent.Status));
        Assert.All([second.Error, agent.Error], said => Assert.Contains(_folder.PathOf("shots.db"), said, StringComparison.Ordinal));
        Assert.Equal(40, _bench.Simulator.CommandAmps, 0.01);
    }

    [Fact]
    public async Task A_restart_that_fails_after_a_kill_says_what_is_still_on_and_one_after_a_clean_stop_does_not()
    {
        using (var killed = await Server.StartAsync(Serve()))
        {
            await PushAsync(killed);
        }

        string afterKill = await RefusalWithTypoAsync(Serve());
        using (var stopped = await Server.StartAsync(Serve()))
        {
            Assert.Equal(0, await stopped.StopAsync());
        }

        Assert.Contains("The coil may be live at 40 A", afterKill, StringComparison.Ordinal);
        Assert.Contains("The lattice may be live at 10 Er", afterKill, StringComparison.Ordinal);
        Assert.DoesNotContain("live", await RefusalWithTypoAsync(Serve()), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_agent_keeps_a_lowered_limit_and_its_successor_says_what_it_left_on()
    {
        WriteApparatus($"{_bench.Broker.Link("lab/coil")}");
        string gatewayFile = _folder.Write("gateway.toml", _toml);
        using var agent = await Server.StartAsync(Agent());
        using var gateway = await Server.StartAsync(Serve(apparatus: gatewayFile));
        File.WriteAllText(_apparatus, _toml.Replace("max_amps = 60", "max_amps = 30", StringComparison.Ordinal));
        Assert.Contains($"{_apparatus} has changed", (await PushAsync(gateway)).Error, StringComparison.Ordinal);
        File.WriteAllText(_apparatus, _toml);
        Assert.Equal(0, (await PushAsync(gateway)).Status);

        // The agent writes its note in the background, so that a disk never holds it up.
        while (!File.ReadAllText(InstrumentClaim.NotePath(InstrumentClaim.SharedFolder, LinkAddress.Parse(CoilLink))).Contains("\n40 A"))
        {
            await Task.Delay(10, Token);
        }

        await agent.StopAsync("KILL");

        Assert.Contains("The coil may be live at 40 A", await RefusalWithTypoAsync(Agent()), StringComparison.Ordinal);
        using var successor = await Server.StartAsync(Agent());
        Assert.Equal((0, 0), (await successor.StopAsync(), _bench.Simulator.CommandAmps));
    }

    [Fact]
    public async Task Ctrl_Z_does_not_freeze_the_gateway_and_a_forced_end_says_what_is_still_on()
    {
        using var gateway = await Server.StartAsync(Serve());
        await gateway.SignalAsync("TSTP");
        await PushAsync(gateway).WaitAsync(TimeSpan.FromMinutes(1), Token);

        // A coil that keeps the gateway waiting is why somebody asks twice.
        _bench.Simulator.Coil.Interceptor = (_, _) => "";
        while (!gateway.HasExited)
        {
            await gateway.SignalAsync("TERM");
            await Task.Delay(300, Token);
        }

        Assert.Contains("at 40 A", await gateway.LineAsync("The coil may be live"), StringComparison.Ordinal);
    }

    public async ValueTask DisposeAsync()
    {
        await _bench.DisposeAsync();
        _folder.Dispose();
    }

    private void WriteApparatus(string coilLink)
    {
        string latticeLink = _bench.LatticePort.Link.OriginalString;
        _toml = $"{Benches.Toml(Benches.Keysight, coilLink, Benches.Sweeper, latticeLink)}\nhold_timeout_s = 1000{Benches.BusyMachine}";
        _apparatus = _folder.Write("apparatus.toml", _toml);
    }

    private string[] Serve(string journal = "shots.db", string? apparatus = null) =>
        ["serve", "--apparatus", apparatus ?? _apparatus, "--journal", _folder.PathOf(journal), "--listen", "http://127.0.0.1:0"];

    private string[] Agent() => ["agent", "--apparatus", _apparatus, "--device", "coil", "--link", CoilLink];

    /// <summary>Ends holding 40 A and 10 recoil energies.</summary>
    private Task<CliRun> PushAsync(Server gateway)
    {
        string ramp = _folder.Write("ramp.csv", "# trap_hz = 59.228\n# depth_er = 10\ntime_us,K_over_K0,S\n0,1,0\n1000,2,1\n");
        return CliRun.Of("push", ramp, "--gateway", gateway.Text("url"), "--end", "hold", "--hold-ms", "10");
    }

    private async Task<string> RefusalWithTypoAsync(string[] command)
    {
        File.WriteAllText(_apparatus, _toml.Replace("max_amps", "max_amp", StringComparison.Ordinal));
        string said = await CliRun.RefusalOf(command);
        File.WriteAllText(_apparatus, _toml);
        return said;
    }
}
