using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Links;

/// <summary>
/// Keeps a second gateway or agent on this computer away from an instrument, before it sends a byte.
/// It holds a locked file for each name of the link.
/// </summary>
internal sealed class InstrumentClaim : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, ClaimFile> _files = [];
    private readonly string _folder;
    private readonly LinkAddress _link;
    private readonly string _holder;
    private int _following;
    private bool _disposed;

    private InstrumentClaim(string folder, LinkAddress link, string holder) => (_folder, _link, _holder) = (folder, link, holder);

    /// <summary>The same for every user, which the temporary folder of a process is not.</summary>
    public static string SharedFolder =>
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData) : "/tmp";

    /// <summary>Null, with a warning, where the folder takes no file. That must not keep an output from being made safe.</summary>
    /// <exception cref="InstrumentException">Another holds the instrument.</exception>
    public static InstrumentClaim? Take(string folder, LinkAddress link, string holder, Action<string>? warn = null)
    {
        var claim = new InstrumentClaim(folder, link, holder);
        try
        {
            claim.TakeCurrentNames();
            return claim;
        }
        catch (Exception error)
        {
            claim.Dispose();
            if (error is not (IOException or UnauthorizedAccessException))
            {
                throw;
            }

            warn?.Invoke(
                $"The instrument at {link} could not be claimed ({error.Message.TrimEnd('.')}), "
                + $"so a second gateway or agent on this computer may not be refused. Check {folder}.");
            return null;
        }
    }

    /// <inheritdoc cref="ClaimFile.LevelLeftBehind"/>
    public static string? LevelLeftBehind(string folder, LinkAddress link) =>
        ClaimNames.Of(folder, link).Select(ClaimFile.LevelLeftBehind).FirstOrDefault(level => level is not null);

    public static string NotePath(string folder, LinkAddress link) => ClaimFile.NotePath(ClaimNames.Of(folder, link)[0]);

    /// <summary>A context in which the claim moves along, each time that the link is opened, to where it then leads.</summary>
    public DriverContext FollowingIn(DriverContext context) => context with
    {
        OpenLink = async (address, cancellation) =>
        {
            var stream = await context.OpenLink(address, cancellation);

            // In the background, since going safe waits for no disk; and one at a time, since a hung disk keeps the thread.
            if (address == _link && Interlocked.Exchange(ref _following, 1) == 0)
            {
                _ = Task.Run(Follow, CancellationToken.None);
            }

            return stream;
        },
    };

    /// <inheritdoc cref="ClaimFile.WriteNote"/>
    public void WriteNote(string? level)
    {
        lock (_gate)
        {
            foreach (var file in _files.Values)
            {
                file.WriteNote(level);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _files.Values.ToList().ForEach(file => file.Dispose());
            _files.Clear();
        }
    }

    private void Follow()
    {
        try
        {
            lock (_gate)
            {
                Volatile.Write(ref _following, 0);
                if (!_disposed)
                {
                    TakeCurrentNames();
                }
            }
        }
        catch (Exception error) when (error is InstrumentException or IOException or UnauthorizedAccessException)
        {
            // The link's own name stays claimed, and the next opening tries again.
        }
    }

    private void TakeCurrentNames()
    {
        // Another instrument may have the old place now. A name that leads nowhere just now tells of no move.
        string[] paths = ClaimNames.Of(_folder, _link);
        foreach (var (path, file) in _files.Where(held => paths.Length > 1 && !paths.Contains(held.Key)).ToArray())
        {
            _files.Remove(path);
            file.WriteNote(null);
            file.Dispose();
        }

        foreach (string path in paths.Where(path => !_files.ContainsKey(path)))
        {
            _files[path] = ClaimFile.Take(path, _link, _holder);
        }
    }
}
