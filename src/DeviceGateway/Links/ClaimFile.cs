using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Links;

/// <summary>A locked file, which the system frees when its holder dies. A note beside it says who the holder is.</summary>
internal sealed class ClaimFile : IDisposable
{
    private readonly FileStream _lock;
    private readonly string _notePath;
    private readonly string _holder;

    private ClaimFile(FileStream locked, string notePath, string holder)
    {
        _lock = locked;
        _notePath = notePath;
        _holder = holder;
    }

    /// <exception cref="InstrumentException">Another holds the file.</exception>
    /// <exception cref="IOException">It cannot be made.</exception>
    public static ClaimFile Take(string path, LinkAddress link, string holder)
    {
        try
        {
            var file = new ClaimFile(Lock($"{path}.lock"), NotePath(path), holder);
            file.WriteNote(ReadNote(file._notePath).Level);
            return file;
        }
        catch (IOException error) when (File.Exists($"{path}.lock"))
        {
            string other = ReadNote(NotePath(path)).Holder;
            throw new InstrumentException(
                InstrumentFault.Taken, $"The instrument at {link} is in use by {other}. Stop that first, or check the link.", error);
        }
    }

    /// <summary>The level that a holder noted and never took back, if it has died since. Otherwise null.</summary>
    public static string? LevelLeftBehind(string path)
    {
        try
        {
            Lock($"{path}.lock").Dispose();
            return ReadNote(NotePath(path)).Level;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static string NotePath(string path) => $"{path}.txt";

    /// <summary>Notes the output's level in words, or null once it is safe.</summary>
    public void WriteNote(string? level)
    {
        try
        {
            File.WriteAllLines(_notePath, level is null ? [_holder] : [_holder, level]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The claim holds without its note.
        }
    }

    public void Dispose()
    {
        try
        {
            if (ReadNote(_notePath).Level is null)
            {
                File.Delete(_notePath);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another user's note stays, and does no harm.
        }

        _lock.Dispose();
    }

    // Reading is enough to lock, so one that another user left behind still serves.
    private static FileStream Lock(string path)
    {
        FileStream Open(FileMode mode) => new(path, mode, FileAccess.Read, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        try
        {
            // With fs.protected_regular, Linux refuses another user's file in /tmp to whoever offers to create it.
            return Open(FileMode.Open);
        }
        catch (FileNotFoundException)
        {
            return Open(FileMode.OpenOrCreate);
        }
    }

    private static (string Holder, string? Level) ReadNote(string path)
    {
        string[] lines = [];
        try
        {
            lines = File.ReadAllLines(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is none.
        }

        return (lines.FirstOrDefault() ?? "another gateway or agent on this computer", lines.ElementAtOrDefault(1));
    }
}
