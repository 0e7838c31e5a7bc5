using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Microsoft.Data.Sqlite;

namespace Bridge.DeviceGateway.Tests.Journal;

public sealed class JournalTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string File => _folder.PathOf("shots.db");

    [Fact]
    public async Task A_record_holds_the_waveform_the_apparatus_the_codes_sent_and_the_replies()
    {
        const string Label = "'); DROP TABLE shots; -- 100% µ";
        await using var rig = await StartAsync();
        await rig.PlayAsync(rig.Request(Samples.Law, label: Label));

        using var reader = JournalReader.Open(File);
        var record = reader.Record(1)!;

        Assert.Equal(
            (ShotState.Done, Label, "test", 2), (record.Shot.State, record.Shot.Label, record.Shot.Owner, record.Shot.Options.HoldMs));
        Assert.Equal((Samples.Law.ToMessage(), Samples.Toml), (record.Waveform, record.ApparatusToml));
        Assert.Equal(rig.Coil.Table!.Steps.Select(step => step.Code), record.Tables[0].Codes);
        Assert.Equal(rig.Lattice.Table!.Steps.Select(step => (long)step.Samples), record.Tables[1].Samples);
        Assert.Contains(record.Events, item => item is { Device: "coil", Text: "> trigger\n< ok" });
    }

    [Theory]
    [InlineData("upload", ShotState.Uploading, Fired.No)]
    [InlineData("verify", ShotState.Verifying, Fired.No)]
    [InlineData("arm", ShotState.Arming, Fired.No)]
    [InlineData("trigger", ShotState.Firing, Fired.Unknown)]
    [InlineData("disarm", ShotState.Firing, Fired.Yes)]
    public async Task Each_action_is_on_the_disk_before_it_starts_and_a_gateway_that_died_there_says_so(
        string call, ShotState state, Fired fired)
    {
        await using var rig = await StartAsync();
        string copy = _folder.PathOf("copy.db");
        rig.Coil.Before = async (name, cancellation) =>
        {
            // Disarming must not wait for the disk, so it starts beside the write of the shot's start. That must not wait for it either.
            while (name == "disarm" && call == name && rig.Gateway.Journal.Shot(1)!.Fired != Fired.Yes)
            {
                await Task.Delay(1, cancellation);
            }

            if (name == call)
            {
                Sql($"VACUUM INTO '{copy}'");
            }
        };
        await rig.PlayAsync();

        await using var next = await Rig.StartAsync(options => options with { JournalPath = copy });

        var shot = next.Gateway.Journal.Shot(1)!;
        Assert.Equal(
            (ShotState.Interrupted, fired, $"The gateway died while the shot was {state.Word()}."), (shot.State, shot.Fired, shot.Reason));
        next.AssertSafe();
    }

    [Theory]
    [InlineData(ShotState.Checked, 0)]
    [InlineData(ShotState.Uploading, 0)]
    [InlineData(ShotState.Verified, 0)]
    [InlineData(ShotState.Arming, 0)]
    [InlineData(ShotState.Armed, 0)]
    [InlineData(ShotState.Firing, 0)]
    [InlineData(ShotState.Done, 1)]
    public async Task Once_a_write_fails_nothing_is_armed_and_the_outcome_is_written_when_it_can_be(ShotState failing, int plays)
    {
        await using var rig = await StartAsync();
        Sql($"""
            CREATE TRIGGER no_event BEFORE INSERT ON events WHEN new.state >= {(int)failing} BEGIN SELECT RAISE(ABORT, 'disk is full'); END;
            CREATE TRIGGER no_probe BEFORE INSERT ON blobs WHEN new.hash = 'probe' BEGIN SELECT RAISE(ABORT, 'disk is full'); END;
            """);

        await Record.ExceptionAsync(() => rig.PlayAsync());
        await rig.AbortAsync("an abort needs no journal");

        rig.AssertSafe();
        Assert.Equal((plays, failing > ShotState.Arming), (rig.Coil.Plays, rig.Coil.Calls.Contains("arm")));
        Assert.Contains("disk is full", Assert.Single((await rig.Gateway.ClearFaultAsync()).Blockers), StringComparison.Ordinal);
        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());

        Sql("DROP TRIGGER no_event; DROP TRIGGER no_probe");
        Assert.Empty((await rig.Gateway.ClearFaultAsync()).Blockers);
        Assert.Equal(
            failing == ShotState.Checked ? null : plays == 1 ? ShotState.Done : ShotState.Faulted, rig.Gateway.Journal.Shot(1)?.State);
        Assert.Equal(ShotState.Done, (await rig.PlayAsync()).State);
    }

    [Fact]
    public async Task Shots_are_listed_by_page_and_by_a_label_that_is_no_pattern()
    {
        await using var rig = await Rig.StartAsync();
        foreach (string label in new[] { "a%1", "ab2", "a%3", "A%4", "a%5" })
        {
            await rig.UploadAsync(rig.Request(label: label));
        }

        var first = rig.Gateway.ListShots(new() { LabelPrefix = "a%", PageSize = 2 });
        var second = rig.Gateway.ListShots(new() { LabelPrefix = "a%", PageSize = 2, PageToken = first.NextPageToken });

        Assert.Equal([5, 3, 1], first.Shots.Concat(second.Shots).Select(shot => shot.Id));
        Assert.Empty(second.NextPageToken);
    }

    [Fact]
    public async Task A_second_gateway_cannot_take_the_journal()
    {
        await using var rig = await StartAsync();

        Assert.Contains(
            "Stop the gateway that uses it", (await Assert.ThrowsAsync<InputException>(StartAsync)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_newer_journal_is_refused_by_name()
    {
        JournalDatabase.OpenForWriting(File).Dispose();
        Sql("PRAGMA user_version = 2");

        Assert.StartsWith(
            $"{File}: format_version is 2",
            Assert.Throws<InputException>(() => JournalReader.Open(File)).Message,
            StringComparison.Ordinal);
        Assert.Throws<InputException>(() => JournalDatabase.OpenForWriting(File));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Another_file_is_refused_and_left_as_it_was(bool sqlite)
    {
        _folder.Write("shots.db", sqlite ? "" : Samples.Toml);
        if (sqlite)
        {
            Sql("CREATE TABLE theirs (x)");
        }

        byte[] before = System.IO.File.ReadAllBytes(File);

        Assert.Contains(
            "journal", Assert.Throws<InputException>(() => JournalDatabase.OpenForWriting(File)).Message, StringComparison.Ordinal);
        Assert.Equal(before, System.IO.File.ReadAllBytes(File));
    }

    [Fact]
    public async Task The_stored_journal_of_format_1_opens_and_takes_further_shots()
    {
        System.IO.File.Copy(Path.Combine(Repository.Root, "tests", "DeviceGateway.Tests", "Journal", "format-1.db"), File);
        await using var rig = await StartAsync();

        var record = rig.Gateway.GetShot(1);

        Assert.Equal(
            (ShotState.Done, Fired.Yes, "first", Ending.Release),
            (record.Shot.State, record.Shot.Fired, record.Shot.Label, record.Shot.Options.Ending));
        Assert.Equal(Samples.Ramp.ToMessage(), record.Waveform);
        Assert.Equal(60, Bridge.Apparatus.ApparatusFile.Parse(record.ApparatusToml, "stored").Coil.MaxAmps);
        Assert.Equal(2, record.Tables[0].Offset + (record.Tables[0].Scale * record.Tables[0].Codes[0]), 1e-4);
        Assert.Equal([0.2, 1, 0.2], record.Measurement.Signal);
        Assert.Equal(ShotState.Aborted, rig.Gateway.GetShot(2).Shot.State);
        Assert.Equal(1, (await rig.TriggerAsync(1, "stored trigger")).Id);
        Assert.Equal(3, (await rig.PlayAsync()).Id);
    }

    public void Dispose() => _folder.Dispose();

    private Task<Rig> StartAsync() => Rig.StartAsync(options => options with { JournalPath = File });

    private void Sql(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={File};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
