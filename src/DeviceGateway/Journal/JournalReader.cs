using System.Globalization;
using Bridge.Protos.V1;
using Google.Protobuf.WellKnownTypes;
using Microsoft.Data.Sqlite;

namespace Bridge.DeviceGateway.Journal;

/// <summary>Reads past shots, also while a gateway is writing the same journal.</summary>
internal sealed class JournalReader(JournalDatabase database) : IDisposable
{
    private const string SelectShots = """
        SELECT id, created, updated, label, owner, state, reason, fired, ending, hold_ms, uncompensated, simulated,
            EXISTS (SELECT 1 FROM measurements WHERE shot = id) FROM shots
        """;

    public static JournalReader Open(string path) => new(JournalDatabase.OpenForReading(path));

    /// <summary>Whether the file starts as every SQLite file does.</summary>
    public static bool LooksLikeJournal(string path)
    {
        using var stream = Waveforms.InputFile.Open(path);
        var signature = "SQLite format 3\0"u8;
        Span<byte> start = stackalloc byte[signature.Length];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].SequenceEqual(signature);
    }

    /// <summary>Shots with an id below <paramref name="beforeId"/>, newest first.</summary>
    public List<Shot> List(int count = int.MaxValue, string labelPrefix = "", long beforeId = long.MaxValue) => database.Query(
        $"{SelectShots} WHERE id < $1 AND substr(label, 1, length($2)) = $2 ORDER BY id DESC LIMIT $3",
        ReadShot, beforeId, labelPrefix, count);

    public List<Shot> Unfinished() => database.Query($"{SelectShots} WHERE state < $1", ReadShot, ShotState.Done);

    public Shot? Shot(long id) => database.Query($"{SelectShots} WHERE id = $1", ReadShot, id).SingleOrDefault();

    /// <summary>The newest shot that was triggered, or that ended in doubt about it.</summary>
    public Shot? LastFired() => database.Query(
        $"{SelectShots} WHERE fired = $1 OR (fired = $2 AND state >= $3) ORDER BY id DESC LIMIT 1",
        ReadShot, Fired.Yes, Fired.Unknown, ShotState.Done).SingleOrDefault();

    public ShotRecord? Record(long id)
    {
        if (Shot(id) is not { } shot)
        {
            return null;
        }

        var record = database.Query(
            "SELECT data FROM blobs JOIN shots ON content = hash WHERE id = $1",
            row => ShotRecord.Parser.ParseFrom((byte[])row[0]), id).Single();
        record.Shot = shot;
        record.Measurement = Measurement(id);
        record.Events.AddRange(
            database.Query("SELECT time, state, device, text FROM events WHERE shot = $1 ORDER BY rowid", ReadEvent, id));
        return record;
    }

    public Measurement? Measurement(long id) => database.Query(
        "SELECT data FROM measurements WHERE shot = $1",
        row => Protos.V1.Measurement.Parser.ParseFrom((byte[])row[0]), id).SingleOrDefault();

    /// <summary>What an earlier request with this id asked for, and the shot that it concerned.</summary>
    public (RequestStamp Stamp, long ShotId)? Request(string id) => database.Query<(RequestStamp, long)?>(
        "SELECT fingerprint, shot FROM requests WHERE id = $1",
        row => (new RequestStamp(id, row.GetString(0)), row.GetInt64(1)), id).SingleOrDefault();

    /// <summary>The newest ids of requests with this content, oldest first.</summary>
    public List<string> RequestIds(string fingerprint, int count) => database.Query(
        "SELECT id FROM (SELECT rowid AS number, id FROM requests WHERE fingerprint = $1 ORDER BY rowid DESC LIMIT $2) ORDER BY number",
        row => row.GetString(0), fingerprint, count);

    /// <summary>The last shot after which the output was confirmed safe, or 0.</summary>
    public long SafeAfter(string device) =>
        database.Query("SELECT data FROM blobs WHERE hash = $1", row => row.GetInt64(0), $"safe:{device}").SingleOrDefault();

    public void Dispose() => database.Dispose();

    private static Shot ReadShot(SqliteDataReader row) => new()
    {
        Id = row.GetInt64(0),
        CreateTime = ReadTime(row, 1),
        UpdateTime = ReadTime(row, 2),
        Label = row.GetString(3),
        Owner = row.GetString(4),
        State = (ShotState)row.GetInt32(5),
        Reason = row.GetString(6),
        Fired = (Fired)row.GetInt32(7),
        Options = new PlayOptions { Ending = (Ending)row.GetInt32(8), HoldMs = row.GetDouble(9), Uncompensated = row.GetBoolean(10) },
        Simulated = row.GetBoolean(11),
        HasMeasurement = row.GetBoolean(12),
    };

    private static ShotEvent ReadEvent(SqliteDataReader row) =>
        new() { Time = ReadTime(row, 0), State = (ShotState)row.GetInt32(1), Device = row.GetString(2), Text = row.GetString(3) };

    private static Timestamp ReadTime(SqliteDataReader row, int column) =>
        DateTimeOffset.Parse(row.GetString(column), CultureInfo.InvariantCulture).ToTimestamp();
}
