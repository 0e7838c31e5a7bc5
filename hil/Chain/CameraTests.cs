using Bridge.Apparatus;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Protos.V1;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Hil.Chain;

public sealed class CameraTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_seed_gives_the_same_image_through_the_gateway_and_a_second_eddy_current_changes_it()
    {
        ApparatusSettings slower = Benches.Example with { Trap = Benches.Example.Coil with { Eddy2Fraction = 0.15, Eddy2Us = 3000 } };

        Measurement[] images = await Task.WhenAll(ImageAsync(null), ImageAsync(null), ImageAsync(slower));

        Assert.Equal(images[0], images[1]);
        Assert.InRange(images[2].Signal.Max() / images[0].Signal.Max(), 0.1, 0.9);
    }

    private static async Task<Measurement> ImageAsync(ApparatusSettings? truth)
    {
        await using Rig rig = await Rig.StartAsync(Benches.Example, new BenchOptions { Truth = truth, TcpOnly = true }, Token);
        rig.StartCamera(Experiment.Load(Repository.Example("paper.toml")), new CameraSettings { Seed = 7 }, Assert.Fail);
        FiredShot shot =
            await rig.FireAsync(WaveformFile.Read(Repository.Example("law.csv")), new() { Ending = Ending.Release, HoldMs = 0 }, Token);
        Assert.Equal(1500, shot.Outputs.ReleaseUs);
        return await rig.Client.AwaitMeasurementAsync(shot.Journal.Shot.Id, TimeSpan.FromMinutes(3), Token) ?? throw new TimeoutException();
    }
}
