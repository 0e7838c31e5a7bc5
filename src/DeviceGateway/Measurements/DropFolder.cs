using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Shots;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Measurements;

/// <summary>
/// Takes the measurements that an imaging program drops in a folder, and moves each to <c>attached</c> or <c>refused</c>.
/// It polls, since change notices get lost on network shares.
/// </summary>
internal sealed partial class DropFolder(string folder, MeasurementDesk desk, ShotContext context)
{
    /// <summary>A file counts as whole when it has not changed for this long.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(400);

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly string[] Tables = [".csv", ".tsv", ".txt", ".dat", ".xlsx"];

    private Dictionary<string, Sighting> _seen = [];
    private bool _scanned;
    private string? _lastProblem;

    public async Task WatchAsync(CancellationToken closing)
    {
        while (!closing.IsCancellationRequested)
        {
            Scan();
            await Task.Delay(Interval, context.Clock, closing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Scan()
    {
        string? problem = null;
        void Try(Action work)
        {
            try
            {
                work();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or JournalException or InputException)
            {
                problem ??= error.Message;
            }
        }

        // Whatever fails here, the file stays, and is tried again.
        Try(() => _seen = new DirectoryInfo(folder).EnumerateFiles().Where(IsTable).ToDictionary(file => file.Name, Sight));
        _scanned = true;
        foreach (var (name, sighting) in _seen.Where(entry => context.Clock.GetElapsedTime(entry.Value.UnchangedSince) >= Quiet).ToList())
        {
            Try(() => Take(name, sighting));
        }

        if (problem is not null && problem != _lastProblem)
        {
            context.Telemetry.MeasurementRefused(problem);
        }

        _lastProblem = problem;
    }

    private static bool IsTable(FileInfo file) =>
        file.Name[0] is not ('.' or '~') && Tables.Contains(file.Extension, StringComparer.OrdinalIgnoreCase) && file.Length > 0;

    [GeneratedRegex("^shot[-_ ]?([0-9]{1,18})(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex NamedShot();

    private Sighting Sight(FileInfo file) => _seen.GetValueOrDefault(file.Name) switch
    {
        null => new Sighting(file.Length, file.LastWriteTimeUtc, context.Clock.GetTimestamp(), ShotOf(file.Name)),
        var old when (old.Length, old.Written) == (file.Length, file.LastWriteTimeUtc) => old,
        var old => old with { Length = file.Length, Written = file.LastWriteTimeUtc, UnchangedSince = context.Clock.GetTimestamp() },
    };

    // A file that names no shot belongs to the one that had fired last when it appeared. One that was there at the start belongs to none.
    private long? ShotOf(string name) => NamedShot().Match(name) is { Success: true } match
        ? long.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
        : _scanned && context.Journal.Reader.LastFired() is { Fired: Fired.Yes } shot ? shot.Id : null;

    private void Take(string name, Sighting sighting)
    {
        string path = Path.Combine(folder, name);

        // Fails while a Windows program still has the file open for writing.
        File.Open(path, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
        try
        {
            long id = sighting.ShotId
                ?? throw new InputException($"{path}: no shot had surely fired just before it appeared. Name it shot-N.csv.");
            var measurement = MeasurementFile.Read(path);

            // It is there already if the file could not be moved away, or the gateway died first.
            if (!measurement.Equals(context.Journal.Reader.Measurement(id)))
            {
                desk.Attach(new AttachMeasurementRequest { RequestId = Guid.NewGuid().ToString(), ShotId = id, Measurement = measurement });
            }

            MoveTo("attached", name);
        }
        catch (Exception error) when (error is InputException or GatewayException)
        {
            string problem = error is InputException ? error.Message : $"{path}: {error.Message}";
            AtomicFile.WriteText($"{MoveTo("refused", name)}.why", problem + "\n");
            context.Telemetry.MeasurementRefused(RequestLimits.OneLine(problem));
        }
    }

    // A program may use one name for every file, and none is to be lost.
    private string MoveTo(string subfolder, string name)
    {
        string home = Directory.CreateDirectory(Path.Combine(folder, subfolder)).FullName, target = Path.Combine(home, name);
        for (int copy = 2; Path.Exists(target); copy++)
        {
            target = Path.Combine(home, $"{Path.GetFileNameWithoutExtension(name)}.{copy}{Path.GetExtension(name)}");
        }

        File.Move(Path.Combine(folder, name), target);
        _seen.Remove(name);
        return target;
    }

    private sealed record Sighting(long Length, DateTime Written, long UnchangedSince, long? ShotId);
}
