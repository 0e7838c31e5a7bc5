using Bridge.Hil.Fixtures;
using Bridge.Hil.Service;
using Bridge.Lab.Simulated;
using Bridge.Simulator;
using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;

namespace Bridge.Hil.Chain;

public sealed class OutsideClientTests
{
    [Fact]
    public async Task PyVisa_and_pyserial_play_a_shot()
    {
        var clock = new SkippingClock();
        await using EmulatedBench bench = await EmulatedBench.StartAsync(Benches.Example, new BenchOptions { Clock = clock });
        bench.Simulator.Lattice.Send("MODE,1,TSB\r\n");
        bench.Simulator.Lattice.Send("ON,1\r\n");
        clock.Skip(TimeSpan.FromSeconds(2));
        string script = Path.Combine(Repository.Root, "hil", "Chain", "outside_clients.py");

        await ServeProcess.RunAsync("/usr/bin/python3", [script, $"{bench.CoilPort.Link.Port}", bench.LatticePort.Link.AbsolutePath]);

        ShotRecord shot = bench.Simulator.LastShot!;
        Assert.Equal(
            [1, 1.5, 1.5392, 2, 2, 1.5, 1.5, 1], Enumerable.Range(0, 8).Select(n => Math.Round(shot.Coil.LevelAt((10 * n) + 5), 4)));
        Assert.Equal((0x400, 0x1000), (shot.Lattice.LevelAt(19), shot.Lattice.LevelAt(21)));
        Assert.Equal([IncidentKind.RejectedCommand], bench.Simulator.TakeIncidents().Select(incident => incident.Kind));
    }
}
