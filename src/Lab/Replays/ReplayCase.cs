using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Lab.Replays;

/// <summary>A waveform to replay. A journal's shot also has its options, and the tables that were sent for it.</summary>
internal sealed record ReplayInput(Waveform Waveform, PlayOptions? Options = null, IReadOnlyList<Table>? Sent = null);

/// <summary>One test of a replay.</summary>
/// <param name="Name">The file as the user would name it, and for a journal the shot.</param>
/// <param name="Key">The name of its stored codes, relative to their folder.</param>
/// <param name="Read">Reads it, which is left to its turn so that one bad file does not stop the rest.</param>
internal sealed record ReplayCase(string Name, string Key, Func<ReplayInput> Read);

/// <summary>Turns files, folders and journals into cases, in an order that does not depend on the file system.</summary>
internal sealed class ReplayCases(WaveformScale scale, TableOptions table, ShotSelection shots)
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".dat", ".npy", ".xlsx"];

    public List<ReplayCase> Of(IEnumerable<string> paths) => [.. paths.SelectMany(Of).DistinctBy(found => found.Name)];

    private static ReplayCase Unreadable(string path, string message) => new(path, path, () => throw new InputException(message));

    private List<ReplayCase> Of(string path)
    {
        try
        {
            return Directory.Exists(path) ? InFolder(path)
                : JournalReader.LooksLikeJournal(path) ? InJournal(path) : [OfFile(path, Path.GetFileName(path))];
        }
        catch (Exception error) when (error is InputException or JournalException)
        {
            return [Unreadable(path, error.Message)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [Unreadable(path, $"{path} cannot be read: {error.Message} Check its permissions.")];
        }
    }

    private ReplayCase OfFile(string path, string key) => new(path, key, () => new ReplayInput(WaveformFile.Read(path, scale, table)));

    private List<ReplayCase> InFolder(string folder)
    {
        // Hidden files and folders are left out, and so are the lock files that Excel puts beside an open workbook.
        var search = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false, MaxRecursionDepth = 20 };
        List<ReplayCase> cases =
        [
            .. Directory.EnumerateFiles(folder, "*", search)
                .Where(path => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
                .Where(path => !Path.GetFileName(path).StartsWith("~$", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .Select(path => OfFile(path, Path.GetRelativePath(folder, path))),
        ];
        return cases.Count > 0
            ? cases
            : throw new InputException(
                $"{folder} holds no waveform: no name in it ends in {string.Join(", ", Extensions)}. Name another folder, or the files.");
    }

    private List<ReplayCase> InJournal(string path)
    {
        using JournalReader journal = JournalReader.Open(path);
        List<ReplayCase> cases = [.. journal.List().Where(shots.Includes).Reverse().Select(shot => OfShot(path, shot.Id))];
        return cases.Count > 0 ? cases : throw new InputException($"{path} has no shot {shots}. See what it has with 'becbridge shots list'.");
    }

    private ReplayCase OfShot(string path, long id) => new($"{path} shot {id}", $"{Path.GetFileName(path)}.{id}", () =>
    {
        using JournalReader journal = JournalReader.Open(path);
        ShotRecord record = journal.Record(id) ?? throw new InputException($"{path} no longer has shot {id}. Replay a copy of it.");
        return new ReplayInput(
            WaveformScale.Resolve(record.Waveform.ToWaveform(), $"{path} shot {id}", scale), record.Shot.Options, record.Tables);
    });
}
