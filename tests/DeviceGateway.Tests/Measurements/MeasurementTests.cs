using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Tests.Measurements;

public sealed class MeasurementTests : IDisposable
{
    private const string Table = "momentum_hbar_k,signal\n-2,0.25\n0,1\n2,0.5\n";

    private readonly TempFolder _folder = new();

    [Fact]
    public async Task A_client_that_waits_gets_the_measurement_of_an_earlier_shot_when_it_is_attached()
    {
        await using var rig = await Rig.StartAsync();
        await rig.PlayAsync();
        await rig.PlayAsync();
        await Rig.RefusalAsync(Reasons.NoMeasurement, () => rig.Gateway.Measurements.GetAsync(1, wait: false, Rig.Token));
        var waiting = rig.Gateway.Measurements.GetAsync(1, wait: true, Rig.Token);

        rig.Gateway.Measurements.Attach(Request(1, "a"));

        Assert.Equal(Request(1, "a").Measurement, await waiting);
        Assert.Equal([false, true], rig.Gateway.Journal.List().Select(shot => shot.HasMeasurement));
        Assert.False(rig.Status.Shot.HasMeasurement);
    }

    [Fact]
    public async Task A_shot_takes_one_sound_measurement_and_only_if_it_fired()
    {
        await using var rig = await Rig.StartAsync();
        await rig.PlayAsync();
        await rig.UploadAsync();
        Task Attach(AttachMeasurementRequest request) => Task.Run(() => rig.Gateway.Measurements.Attach(request));
        Action<Measurement>[] faults =
            [item => item.Signal[1] = double.NaN, item => item.MomentumHbarK[1] = -2, item => item.Signal.Add(1)];

        foreach (var spoil in faults)
        {
            var request = Request(1, "a");
            spoil(request.Measurement);
            await Rig.RefusalAsync(Reasons.InvalidRequest, () => Attach(request));
        }

        await Attach(Request(1, "a"));
        await Attach(Request(1, "a"));
        await Rig.RefusalAsync(Reasons.AlreadyMeasured, () => Attach(Request(1, "b")));
        await Rig.RefusalAsync(Reasons.WrongState, () => Attach(Request(2, "c")));
        await Rig.RefusalAsync(Reasons.NoSuchShot, () => Attach(Request(3, "d")));
        var waiting = rig.Gateway.Measurements.GetAsync(2, wait: true, Rig.Token);
        await rig.AbortAsync();
        await Rig.RefusalAsync(Reasons.NoMeasurement, () => waiting);
    }

    [Theory]
    [InlineData("shot-1.csv", Table, 1)]
    [InlineData("Shot_001 cloud.TXT", "signal\tp (ħk)\r\n0,5\t2\r\n1\t0\r\n0,25\t-2\r\n", 1)]
    [InlineData("image_0001.csv", Table, 2)]
    public async Task A_dropped_file_goes_to_the_shot_that_it_names_or_else_to_the_last_one_fired(string name, string text, long shot)
    {
        await using var rig = await StartAsync();
        await rig.PlayAsync();
        await rig.PlayAsync();
        await rig.UploadAsync();

        Drop(name, text);
        var measurement = await rig.PassTimeAsync(rig.Gateway.Measurements.GetAsync(shot, wait: true, Rig.Token), stepS: 0.1);
        await rig.Gateway.StopAsync();

        Assert.Equal(new Measurement(Request(shot, "").Measurement) { Source = name }, measurement);
        Assert.Equal(
            [_folder.PathOf($"attached/{name}")],
            Directory.GetFiles(_folder.Root, "*", SearchOption.AllDirectories).Select(Path.GetFullPath));
    }

    [Theory]
    [InlineData("shot-1.csv", "pixel,signal\n0,1\n1,2\n", "momentum_hbar_k,signal", false)]
    [InlineData("shot-1.csv", "momentum_hbar_k,signal\n0,1\n1,nan\n", "line 3", false)]
    [InlineData("shot-7.csv", Table, "no shot 7", false)]
    [InlineData("yesterday.csv", Table, "Name it shot-N.csv", true)]
    public async Task A_file_that_cannot_be_attached_is_kept_with_the_reason(string name, string text, string reason, bool beforeStart)
    {
        if (beforeStart)
        {
            Drop(name, text);
        }

        await using var rig = await StartAsync();
        await rig.PlayAsync();
        if (!beforeStart)
        {
            Drop(name, text);
        }

        string why = _folder.PathOf($"refused/{name}.why");
        await rig.PassTimeAsync(() => File.Exists(why), stepS: 0.1);

        Assert.Contains(reason, File.ReadAllText(why), StringComparison.Ordinal);
        Assert.Equal(text, File.ReadAllText(_folder.PathOf($"refused/{name}")));
        Assert.Null(rig.Gateway.Journal.Measurement(1));
    }

    [Fact]
    public async Task A_file_that_is_still_growing_is_left_alone()
    {
        await using var rig = await StartAsync();
        await rig.PlayAsync();
        Drop("shot-1.csv", Table);

        for (int momentum = 3; momentum < 20; momentum++)
        {
            using (var writer = new StreamWriter(
                new FileStream(_folder.PathOf("shot-1.csv"), FileMode.Append, FileAccess.Write, FileShare.ReadWrite)))
            {
                writer.Write($"{momentum},0\n");
            }

            rig.Clock.Advance(TimeSpan.FromSeconds(0.15));
            await Task.Yield();
        }

        Assert.Equal(20, (await rig.PassTimeAsync(rig.Gateway.Measurements.GetAsync(1, wait: true, Rig.Token), stepS: 0.1)).Signal.Count);
    }

    public void Dispose() => _folder.Dispose();

    private static AttachMeasurementRequest Request(long shot, string id) =>
        new() { RequestId = id, ShotId = shot, Measurement = new() { MomentumHbarK = { -2, 0, 2 }, Signal = { 0.25, 1, 0.5 } } };

    private void Drop(string name, string text) => File.Move(_folder.Write($"{name}.part", text), _folder.PathOf(name));

    private Task<Rig> StartAsync() => Rig.StartAsync(options => options with { MeasurementFolder = _folder.Root });
}
