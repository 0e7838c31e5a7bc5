using System.Runtime.InteropServices;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Journal;

/// <summary>The place of a journal that is being written: its one writer's lock, and whether the journal still lies there.</summary>
internal sealed class JournalFile : IDisposable
{
    // SQLITE_FCNTL_HAS_MOVED in sqlite3.h. Windows does not know it, and there an open file cannot be moved.
    private const int HasMovedQuery = 20;

    private readonly string _givenPath;
    private readonly FileStream _lock;
    private readonly SafeHandle? _writerLock;

    /// <exception cref="InputException">Another gateway writes this journal, under whatever name.</exception>
    public JournalFile(string path)
    {
        // A second gateway would take the first one's running shot for an interrupted one.
        try
        {
            _givenPath = System.IO.Path.GetFullPath(path);
            Path = RealPath.Of(path);
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path) ?? ".");
            _lock = new FileStream($"{Path}.lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            _writerLock = WriterLock.Take(Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            _lock?.Dispose();
            throw new InputException(
                $"{path}: the journal cannot be locked ({error.Message}). Stop the gateway that uses it, or choose another with `Journal`.",
                error);
        }
    }

    /// <summary>With every symbolic link followed.</summary>
    public string Path { get; }

    /// <summary>Whether a running gateway writes the journal at this path.</summary>
    public static bool IsInUse(string path)
    {
        try
        {
            string lockPath = $"{RealPath.Of(path)}.lock";
            if (File.Exists(lockPath))
            {
                File.Open(lockPath, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            }

            if (File.Exists(path))
            {
                WriterLock.Take(path)?.Dispose();
            }

            return false;
        }
        catch (IOException error)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }

    /// <summary>Why somebody who opens the path would not find what is written to this connection; or null.</summary>
    public string? FindProblem(SafeHandle connection)
    {
        bool moved = sqlite3_file_control(connection, IntPtr.Zero, HasMovedQuery, out int answer) == SQLitePCL.raw.SQLITE_OK && answer != 0;
        if (moved || RealPath.Of(_givenPath) != Path)
        {
            return $"The journal {_givenPath} was moved, replaced or deleted. Put it back, or restart the gateway.";
        }

        if (new FileInfo(Path) is not { Exists: true, Length: > 0 } || !File.Exists($"{Path}-wal"))
        {
            return $"The journal {_givenPath} was emptied, or its -wal file was removed. Restart the gateway.";
        }

        return null;
    }

    public void Dispose()
    {
        _writerLock?.Dispose();
        _lock.Dispose();
    }

    // SQLitePCLRaw does not offer this call of the library that it ships. No name for the schema means the main one.
    [DllImport("e_sqlite3")]
    private static extern int sqlite3_file_control(SafeHandle connection, IntPtr schema, int operation, out int answer);
}
