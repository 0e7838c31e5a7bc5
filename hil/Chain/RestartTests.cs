using Bridge.DeviceGateway.Errors;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Waveforms;

namespace Bridge.Hil.Chain;

public sealed class RestartTests
{
    [Fact]
    public async Task A_generator_that_restarts_as_its_output_is_switched_on_never_plays_its_power_on_sine()
    {
        CancellationToken token = TestContext.Current.CancellationToken;
        await using Rig rig = await Rig.StartAsync(Benches.With(Benches.Keysight, "tcp", Benches.Xrf, "tcp"), new BenchOptions(), token);
        EmulatedBench bench = rig.Lab.Bench;
        bench.Simulator.Coil.Interceptor = (message, execute) =>
        {
            if (message != "OUTP1 ON\n")
            {
                return execute(message);
            }

            bench.Simulator.Coil.Interceptor = null;
            bench.Simulator.Coil.PowerCycle();
            bench.CoilPort.Unplug();
            bench.CoilPort.Plug();
            return "";
        };

        await Assert.ThrowsAsync<GatewayException>(() => rig.FireAsync(WaveformFile.Read(Repository.Example("law.csv")), null, token));

        Assert.Empty(bench.Simulator.TakeIncidents());
    }
}
