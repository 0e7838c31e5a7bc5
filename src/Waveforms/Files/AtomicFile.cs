using System.Text;

namespace Bridge.Waveforms;

/// <summary>Writes a file whole or not at all: readers, and a later run after a kill, see the old content or the new.</summary>
public static class AtomicFile
{
    /// <summary>Writes UTF-8, and creates the folder if need be.</summary>
    public static void WriteText(string path, string text) => WriteBytes(path, Encoding.UTF8.GetBytes(text));

    internal static void WriteBytes(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>Creates the folder if need be. <paramref name="write"/> may close the stream.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string? scratch = null;
        try
        {
            string target = Path.GetFullPath(path);
            string folder = Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target).FullName;
            scratch = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
            using (var stream = new FileStream(scratch, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                write(stream);
                if (stream.CanWrite)
                {
                    stream.Flush(flushToDisk: true);
                }
            }

            File.Move(scratch, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be written ({error.Message}). Choose a place that is writable and has room.", error);
        }
        finally
        {
            if (File.Exists(scratch))
            {
                File.Delete(scratch);
            }
        }
    }

    /// <summary>Creates an output folder and proves it writable, so that a long run does not fail at its end.</summary>
    public static void PrepareFolder(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{folder}: cannot be used as the output folder ({error.Message}). Choose another.", error);
        }
    }
}
