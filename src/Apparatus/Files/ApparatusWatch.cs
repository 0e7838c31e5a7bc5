using Bridge.Waveforms;

namespace Bridge.Apparatus.Files;

/// <summary>Tells whether an apparatus file still says what a running gateway or agent read from it. Comments do not count.</summary>
internal sealed class ApparatusWatch
{
    private readonly Lock _gate = new();
    private readonly string _path;
    private readonly ApparatusSettings _inUse;
    private byte[] _lastSeen = [];
    private string? _problem;

    private ApparatusWatch(string path, ApparatusSettings inUse)
    {
        _path = path;
        _inUse = inUse with { Name = "", Toml = "" };
    }

    /// <summary>Null for an apparatus that came from a text or a pipe, which cannot be read again.</summary>
    public static ApparatusWatch? Of(ApparatusSettings inUse)
    {
        bool isPlainFile = inUse.FilePath is { } path && new FileInfo(RealPath.Of(path)) is { Exists: true, Length: > 0 };
        return isPlainFile ? new ApparatusWatch(inUse.FilePath!, inUse) : null;
    }

    /// <summary>Reads the file again, and says in words if it has changed. Null means that it has not.</summary>
    public string? FindChange()
    {
        lock (_gate)
        {
            try
            {
                byte[] content = File.ReadAllBytes(_path);
                if (content.Length == 0 || !content.AsSpan().SequenceEqual(_lastSeen))
                {
                    _lastSeen = content;
                    _problem = Compare();
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A file that is gone, or locked by an editor, states no new limit. The last verdict stands.
            }

            return _problem;
        }
    }

    private string? Compare()
    {
        string changed = $"The apparatus file {_path} has changed since it was read";
        try
        {
            var now = ApparatusFile.Load(_path) with { Name = "", Toml = "" };
            return now == _inUse ? null : $"{changed}. Restart to use it, or undo the change.";
        }
        catch (InputException error)
        {
            return $"{changed}, and now has an error. Mend it and restart, or undo the change. {error.Message}";
        }
    }
}
