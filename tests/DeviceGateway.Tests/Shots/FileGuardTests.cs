using System.Diagnostics;
using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Shots;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Tests.Shots;

public sealed class FileGuardTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Journal => _folder.PathOf("lab/shots.db");

    [Theory]
    [InlineData("moved")]
    [InlineData("deleted")]
    [InlineData("replaced")]
    [InlineData("moved with its folder")]
    [InlineData("left without its log")]
    public async Task Nothing_is_armed_once_the_journal_is(string fate)
    {
        await using var rig = await StartAsync(Journal);
        long id = await rig.UploadAsync();
        Action change = fate switch
        {
            "moved" => () => File.Move(Journal, _folder.PathOf("old.db")),
            "deleted" => () => File.Delete(Journal),
            "replaced" => () => File.Move(_folder.Write("other.db", "other"), Journal, overwrite: true),
            "moved with its folder" => () => Directory.Move(_folder.PathOf("lab"), _folder.PathOf("old")),
            _ => () => File.Delete($"{Journal}-wal"),
        };

        change();

        Assert.Contains(Journal, (await Rig.RefusalAsync(Reasons.Blocked, () => rig.ArmAsync(id))).Message, StringComparison.Ordinal);
        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
        Assert.DoesNotContain("arm", rig.Coil.Calls);
    }

    [Fact]
    public async Task A_journal_that_is_moved_under_an_armed_shot_stops_it_keeps_every_shot_and_serves_again_when_it_is_back()
    {
        await using var rig = await StartAsync(Journal);
        await rig.PlayAsync();
        long id = await rig.ArmedAsync();
        string moved = _folder.PathOf("old.db");

        File.Move(Journal, moved);
        var shot = await rig.PassTimeAsync(rig.EndAsync(id), stepS: 0.01);

        Assert.Contains("was moved", shot.Reason, StringComparison.Ordinal);
        rig.AssertSafe();
        File.Copy(moved, _folder.PathOf("copy.db"));
        using (var copy = JournalReader.Open(_folder.PathOf("copy.db")))
        {
            Assert.Equal([ShotState.Aborted, ShotState.Done], copy.List().Select(stored => stored.State));
        }

        File.Move(moved, Journal);
        Assert.Equal(ShotState.Done, (await rig.PlayAsync()).State);
    }

    [Fact]
    public async Task A_symbolic_link_does_not_get_a_second_gateway_past_the_lock()
    {
        await using var rig = await StartAsync(Journal);
        string link = File.CreateSymbolicLink(_folder.PathOf("link.db"), "lab/shots.db").FullName;

        var error = await Assert.ThrowsAsync<InputException>(() => StartAsync(link));

        Assert.Contains("Stop the gateway that uses it", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ln")]
    [InlineData("mv")]
    public async Task A_second_name_does_not_get_a_second_gateway_past_the_lock(string command)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The lock on the file itself is Linux's.");
        await using var rig = await StartAsync(Journal);
        await rig.PlayAsync();
        string other = _folder.PathOf("other.db");
        using var naming = Process.Start(command, [Journal, other]);
        await naming.WaitForExitAsync(Rig.Token);

        var error = await Assert.ThrowsAsync<InputException>(() => StartAsync(other));

        Assert.Contains("written under another name", error.Message, StringComparison.Ordinal);
        Assert.Empty(LiveOutputs.Warnings(other));
    }

    [Fact]
    public async Task A_symbolic_link_that_is_pointed_elsewhere_counts_as_a_move()
    {
        string link = File.CreateSymbolicLink(_folder.PathOf("link.db"), "lab/shots.db").FullName;
        await using var rig = await StartAsync(link);
        await rig.PlayAsync();

        File.Delete(link);
        File.CreateSymbolicLink(link, "tomorrow.db");

        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
    }

    [Theory]
    [InlineData("max_amps = 50")]
    [InlineData("max_amps = fifty")]
    public async Task A_changed_apparatus_file_stops_an_armed_shot_and_all_later_ones_until_it_is_undone(string line)
    {
        string path = _folder.Write("apparatus.toml", Samples.Toml);
        await using var rig = await Rig.StartAsync(
            options => options with { ApparatusWatch = ApparatusWatch.Of(ApparatusFile.Load(path)) });
        long id = await rig.ArmedAsync();

        File.WriteAllText(path, Samples.Toml.Replace("max_amps = 60", line, StringComparison.Ordinal));
        var shot = await rig.PassTimeAsync(rig.EndAsync(id), stepS: 0.01);

        string said = $"The apparatus file {path} has changed";
        Assert.StartsWith(said, shot.Reason, StringComparison.Ordinal);
        Assert.StartsWith(said, Assert.Single(rig.Status.Blockers), StringComparison.Ordinal);
        rig.AssertSafe();
        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
        Assert.Throws<GatewayException>(() => rig.Gateway.Check(new() { Waveform = Samples.Ramp.ToMessage() }));

        File.WriteAllText(path, $"# Only a comment is new.\n{Samples.Toml}");
        Assert.Equal(ShotState.Done, (await rig.PlayAsync()).State);
    }

    [Fact]
    public async Task The_journal_tells_which_outputs_a_dead_gateway_left_live()
    {
        await using var rig = await StartAsync(Journal);
        string[] WarningsIfKilledNow()
        {
            string copy = _folder.PathOf($"{Rig.NewId()}.db");
            File.Copy(Journal, copy);
            File.Copy($"{Journal}-wal", $"{copy}-wal");
            return LiveOutputs.Warnings(copy);
        }

        await rig.PlayAsync(rig.Request(Samples.Rows((0, 1, 0), (5000, 2, 0)), Ending.Hold));
        string[] holding = WarningsIfKilledNow();
        rig.Coil.FailAt("safe");
        await rig.AbortAsync();
        string[] coilLost = WarningsIfKilledNow();
        rig.Coil.FailAt();
        await rig.Gateway.ClearFaultAsync();

        Assert.Equal(2, holding.Length);
        Assert.StartsWith("The coil may be live at 40 A (the table of shot 1 reaches 4", Assert.Single(coilLost), StringComparison.Ordinal);
        Assert.Empty(WarningsIfKilledNow());
    }

    public void Dispose() => _folder.Dispose();

    private static Task<Rig> StartAsync(string journal) => Rig.StartAsync(options => options with { JournalPath = journal });
}
