using Bridge.DeviceGateway.Errors;
using Bridge.Waveforms;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace Bridge.DeviceGateway.Journal;

/// <summary>The journal's SQLite file: its format, and access to it by one thread at a time.</summary>
internal sealed class JournalDatabase : IDisposable
{
    public const int Format = 1;

    // "BECB" in the file's header tells a journal from any other SQLite file.
    private const int ApplicationId = 0x42454342;

    // States and endings are stored by their numbers in the API. Blobs are its messages, stored once however many shots use them.
    // The blob "safe:DEVICE" is the id of the last shot after which that output was confirmed safe.
    private const string Schema = """
        CREATE TABLE blobs (hash TEXT PRIMARY KEY, data BLOB NOT NULL);
        CREATE TABLE shots (
            id INTEGER PRIMARY KEY AUTOINCREMENT, created TEXT NOT NULL, updated TEXT NOT NULL, label TEXT NOT NULL, owner TEXT NOT NULL,
            state INTEGER NOT NULL, reason TEXT NOT NULL, fired INTEGER NOT NULL, ending INTEGER NOT NULL, hold_ms REAL NOT NULL,
            uncompensated INTEGER NOT NULL, simulated INTEGER NOT NULL, content TEXT NOT NULL REFERENCES blobs);
        CREATE TABLE events (
            shot INTEGER NOT NULL REFERENCES shots, time TEXT NOT NULL, state INTEGER NOT NULL, device TEXT NOT NULL, text TEXT NOT NULL);
        CREATE INDEX events_by_shot ON events (shot);
        CREATE TABLE requests (id TEXT PRIMARY KEY, fingerprint TEXT NOT NULL, shot INTEGER NOT NULL);
        CREATE TABLE measurements (shot INTEGER PRIMARY KEY REFERENCES shots, time TEXT NOT NULL, data BLOB NOT NULL);
        """;

    private readonly Lock _gate = new();
    private readonly SqliteConnection _connection;
    private readonly JournalFile? _file;
    private bool _logsAhead;

    private JournalDatabase(string name, SqliteOpenMode mode, JournalFile? file)
    {
        Name = name;
        _file = file;
        var settings = new SqliteConnectionStringBuilder { DataSource = name, Mode = mode, Pooling = false, DefaultTimeout = 2 };
        _connection = new SqliteConnection(settings.ToString());
    }

    public string Name { get; }

    /// <summary>Opens a journal for its one writer, and creates it if need be. With no path it lives in memory.</summary>
    public static JournalDatabase OpenForWriting(string? path)
    {
        var file = path is null ? null : new JournalFile(path);
        return new JournalDatabase(file?.Path ?? ":memory:", SqliteOpenMode.ReadWriteCreate, file).Open(writable: true);
    }

    public static JournalDatabase OpenForReading(string path)
    {
        InputFile.Open(path).Dispose();
        return new JournalDatabase(Path.GetFullPath(path), SqliteOpenMode.ReadOnly, null).Open(writable: false);
    }

    /// <summary>Why the journal is no longer where it was opened; or null.</summary>
    public string? FindAbsence() => Guard(() =>
    {
        string? absence = _file?.FindProblem(_connection.Handle!);
        if (absence is not null)
        {
            // The latest shots are in the write-ahead log, which stays behind. This puts them into the file, wherever it now is.
            SQLitePCL.raw.sqlite3_exec(_connection.Handle, "PRAGMA wal_checkpoint(TRUNCATE)");
        }

        return absence;
    });

    /// <summary>Does all of <paramref name="work"/> or none, and returns once it is on the disk.</summary>
    public T Transact<T>(Func<T> work) => Guard(() =>
    {
        Execute("BEGIN IMMEDIATE");
        try
        {
            var result = work();
            Execute("COMMIT");
            return result;
        }
        finally
        {
            // After a full disk SQLite may have rolled back by itself.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                Execute("ROLLBACK");
            }
        }
    });

    /// <summary>Runs a statement whose parameters are $1, $2 and so on.</summary>
    public int Execute(string sql, params object[] values) => Guard(() =>
    {
        using var command = Command(sql, values);
        return command.ExecuteNonQuery();
    });

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object[] values) => Guard(() =>
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    });

    public long Number(string sql, params object[] values) => Query(sql, row => row.GetInt64(0), values)[0];

    public void Dispose()
    {
        lock (_gate)
        {
            if (_logsAhead)
            {
                // Back to one plain file, which can be read from a read-only folder. It fails harmlessly while somebody reads.
                _logsAhead = false;
                FindAbsence();
                SQLitePCL.raw.sqlite3_exec(_connection.Handle, "PRAGMA journal_mode = DELETE");
            }

            _connection.Dispose();
            _file?.Dispose();
        }
    }

    private JournalDatabase Open(bool writable)
    {
        try
        {
            _connection.Open();
            bool create = writable && Number("SELECT count(*) FROM sqlite_schema") == 0;
            if (!create && Number("PRAGMA application_id") != ApplicationId)
            {
                throw new InputException($"{Name}: this is not a journal of shots. Name the file that 'becbridge serve' wrote.");
            }

            FormatVersion.Require(Name, Number("PRAGMA user_version"), Format);
            if (writable)
            {
                // With a write-ahead log, somebody who reads the journal never holds up a shot.
                Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
                _logsAhead = true;
            }

            if (create)
            {
                Transact(() => Execute($"{Schema} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Format}"));
            }

            // The first read after the change of mode makes the log's file.
            Number("PRAGMA user_version");
            return FindAbsence() is null ? this : throw new JournalException("it is not a plain file");
        }
        catch (Exception error) when (error is SqliteException or JournalException or InputException)
        {
            Dispose();
            throw error as InputException ?? new InputException(
                $"{Name}: cannot be opened as a journal ({error.GetBaseException().Message.TrimEnd('.')}). "
                + "Check the file and the room on its disk, or name another with `Journal`.",
                error);
        }
    }

    private SqliteCommand Command(string sql, object[] values)
    {
        var command = _connection.CreateCommand();
        command.CommandText = sql;
        for (int index = 0; index < values.Length; index++)
        {
            command.Parameters.AddWithValue($"${index + 1}", values[index]);
        }

        return command;
    }

    private T Guard<T>(Func<T> work)
    {
        lock (_gate)
        {
            try
            {
                return work();
            }
            catch (Exception error) when (error is SqliteException or InvalidProtocolBufferException)
            {
                string remedy = error is SqliteException { SqliteErrorCode: not SQLitePCL.raw.SQLITE_CORRUPT }
                    ? "Check that its disk has room."
                    : "It is damaged: restore it from a copy, or start a new one.";
                throw new JournalException($"The journal {Name} failed ({error.Message.TrimEnd('.')}). {remedy}", error);
            }
        }
    }
}
