using Bridge.DeviceGateway.Errors;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Simulator.Instruments.Scpi;
using Bridge.Waveforms;

namespace Bridge.Hil.Drivers;

/// <summary>Whole shots with a software trigger, and the lattice's trigger cable on one connector of the 33500.</summary>
public sealed class TriggerCableTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Benches.Xrf)]
    [InlineData(Benches.Sweeper)]
    [InlineData(Benches.Keysight)]
    public async Task A_cable_from_Sync_starts_the_lattice_with_the_coil_for_every_ending(string lattice)
    {
        await using var rig = await StartAsync(lattice, TriggerCable.Sync);
        foreach (var ending in (Ending[])[Ending.Return, Ending.Release, Ending.Hold, Ending.Return])
        {
            await AssertStartTogetherAsync(rig, ending);
        }
    }

    [Fact]
    public async Task A_cable_from_the_rear_serves_a_return_and_is_named_when_it_cannot_serve()
    {
        await using var rig = await StartAsync(Benches.Xrf, TriggerCable.ExtTrig);
        await AssertStartTogetherAsync(rig, Ending.Return);

        foreach (var ending in (Ending[])[Ending.Release, Ending.Hold])
        {
            var failure = await Assert.ThrowsAsync<GatewayException>(() => FireAsync(rig, ending));
            Assert.Contains("Move the trigger cable to Sync", failure.Message, StringComparison.Ordinal);
        }
    }

    private static async Task<Rig> StartAsync(string lattice, TriggerCable cable)
    {
        var rig = await Rig.StartAsync(Benches.With(Benches.Keysight, "tcp", lattice, "tcp"), new BenchOptions(), Token);
        ((GeneratorEmulator)rig.Lab.Bench.Simulator.Coil).Cable = cable;
        return rig;
    }

    private static Task<FiredShot> FireAsync(Rig rig, Ending ending) =>
        rig.FireAsync(WaveformFile.Read(Repository.Example("law.csv")), new PlayOptions { Ending = ending }, Token);

    private static async Task AssertStartTogetherAsync(Rig rig, Ending ending)
    {
        var (_, outputs, incidents) = await FireAsync(rig, ending);

        Assert.Equal(0, outputs.Coil.StartUs);
        Assert.Equal(0, outputs.Lattice.StartUs);
        Assert.Empty(incidents);
    }
}
