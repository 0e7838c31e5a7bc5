namespace Bridge.Waveforms;

/// <summary>The one name of a file that may be reached by several.</summary>
internal static class RealPath
{
    // More links than this in one path are a loop.
    private const int MostLinks = 40;

    /// <summary>The full path with every symbolic link followed. The file need not exist.</summary>
    public static string Of(string path)
    {
        int linksLeft = MostLinks;
        return Follow(Path.GetFullPath(path), ref linksLeft);
    }

    private static string Follow(string path, ref int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        // The folder comes first, since a relative link counts from where it really lies.
        string folder = Follow(parent, ref linksLeft);
        string file = Path.Combine(folder, Path.GetFileName(path));
        string? target = new FileInfo(file).LinkTarget;
        if (target is null || linksLeft-- <= 0)
        {
            return file;
        }

        return Follow(Path.GetFullPath(target, folder), ref linksLeft);
    }
}
