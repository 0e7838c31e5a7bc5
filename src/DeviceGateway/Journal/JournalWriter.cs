using System.Globalization;
using System.Security.Cryptography;
using Bridge.Protos.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Bridge.DeviceGateway.Journal;

/// <summary>Writes the journal. Each call is one transaction, together with the request that caused it.</summary>
internal sealed class JournalWriter(JournalDatabase database)
{
    /// <summary>Adds a shot with its waveform, apparatus, verdict and tables, and returns its id.</summary>
    public long Add(Shot shot, ShotRecord content, RequestStamp request)
    {
        byte[] data = content.ToByteArray();
        string hash = Convert.ToHexStringLower(SHA256.HashData(data));
        return database.Transact(() =>
        {
            database.Execute("INSERT OR IGNORE INTO blobs VALUES ($1, $2)", hash, data);
            long id = database.Number(
                "INSERT INTO shots VALUES (NULL, $1, $1, $2, $3, $4, '', $5, $6, $7, $8, $9, $10) RETURNING id",
                Text(shot.CreateTime), shot.Label, shot.Owner, shot.State, shot.Fired,
                shot.Options.Ending, shot.Options.HoldMs, shot.Options.Uncompensated, shot.Simulated, hash);
            Insert(id, new ShotEvent { Time = shot.CreateTime, State = shot.State });
            Insert(request, id);
            return id;
        });
    }

    /// <summary>Stores a shot's new state, and the events that led to it.</summary>
    public void Update(Shot shot, IEnumerable<ShotEvent> events, RequestStamp? request = null) => database.Transact(() =>
    {
        foreach (var shotEvent in events)
        {
            Insert(shot.Id, shotEvent);
        }

        Insert(request, shot.Id);
        return database.Execute(
            "UPDATE shots SET updated = $1, state = $2, reason = $3, fired = $4 WHERE id = $5",
            Text(shot.UpdateTime), shot.State, shot.Reason, shot.Fired, shot.Id);
    });

    public void Attach(long shotId, Measurement measurement, Timestamp time, RequestStamp? request) => database.Transact(() =>
    {
        Insert(request, shotId);
        return database.Execute("INSERT INTO measurements VALUES ($1, $2, $3)", shotId, Text(time), measurement.ToByteArray());
    });

    /// <summary>Stores a request that has changed no shot yet.</summary>
    public void Remember(RequestStamp request, long shotId) => Insert(request, shotId);

    /// <summary>Stores that an output was confirmed safe after all shots so far.</summary>
    public void MarkSafe(string device) =>
        database.Execute("INSERT OR REPLACE INTO blobs SELECT $1, coalesce(max(id), 0) FROM shots", $"safe:{device}");

    /// <summary>Proves that the disk takes a write that makes the file grow.</summary>
    public void Probe()
    {
        database.Execute("INSERT OR REPLACE INTO blobs VALUES ('probe', zeroblob(65536))");
        database.Execute("DELETE FROM blobs WHERE hash = 'probe'");
    }

    private static string Text(Timestamp time) => time.ToDateTime().ToString("O", CultureInfo.InvariantCulture);

    private void Insert(long shotId, ShotEvent shotEvent) => database.Execute(
        "INSERT INTO events VALUES ($1, $2, $3, $4, $5)", shotId, Text(shotEvent.Time), shotEvent.State, shotEvent.Device, shotEvent.Text);

    private void Insert(RequestStamp? request, long shotId)
    {
        if (request is not null)
        {
            database.Execute("INSERT OR IGNORE INTO requests VALUES ($1, $2, $3)", request.Id, request.Fingerprint, shotId);
        }
    }
}
