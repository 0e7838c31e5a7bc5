namespace Bridge.Waveforms;

/// <summary>Opens the files that a user names, and says what is wrong when that fails.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"{path}: this is a folder. Name a file in it.");
        }

        try
        {
            // A spreadsheet program keeps its open file locked for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: no such file. {NeighbourHint(path)}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read ({error.Message}). Check its permissions.", error);
        }
    }

    /// <summary>The whole of a small file, such as TOML or JSON, in whichever encoding it was saved.</summary>
    public static string ReadText(string path, int maxBytes = 4 << 20)
    {
        using var stream = Open(path);
        using var content = new MemoryStream();
        byte[] block = new byte[16 << 10];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            content.Write(block, 0, count);
            if (content.Length > maxBytes)
            {
                throw new InputException(
                    $"{path}: larger than the {maxBytes >> 20} MiB allowed for this kind of file. Check that it is the right one.");
            }
        }

        return TextEncoding.Decode(content.ToArray(), path);
    }

    private static string NeighbourHint(string path)
    {
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        var listing = new EnumerationOptions { IgnoreInaccessible = true };
        var names = Directory.Exists(folder)
            ? Directory.EnumerateFiles(folder, "*", listing).Take(1000).Select(file => Path.GetFileName(file))
            : [];
        return Spelling.Nearest(Path.GetFileName(path), names) is { } name ? $"Did you mean '{name}'?" : "Check its name and folder.";
    }
}
