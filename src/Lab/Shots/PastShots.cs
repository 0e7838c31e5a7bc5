using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Journal;
using Bridge.Lab.Common;
using Bridge.Lab.Shots;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>A format that past shots are exported to.</summary>
public enum ShotFormat
{
    /// <summary>Tables for a spreadsheet.</summary>
    Csv,

    /// <summary>One file for h5py or MATLAB.</summary>
    Hdf5,
}

/// <summary>The shots in a journal's file. It can be read whether or not a gateway is writing it.</summary>
/// <param name="journal">The file.</param>
public sealed class PastShots(string journal)
{
    /// <summary>The latest shots, oldest first.</summary>
    /// <param name="last">How many.</param>
    /// <param name="label">Only those whose label starts with this.</param>
    public WorkflowResult List(int last, string label = "")
    {
        Bounds.AtLeast(1).Require(last, "Last");
        using var reader = JournalReader.Open(journal);
        var shots = reader.List(last, label);
        shots.Reverse();
        return new PlainResult(
            new JsonObject { ["shots"] = Json.Array(shots.Select(ShotText.ToJson)) },
            shots.Count == 0 ? "No shots." : string.Join('\n', shots.Select(ShotText.Line).Prepend(ShotText.Heading)));
    }

    /// <summary>One shot's margins and course.</summary>
    /// <param name="id">The shot's number.</param>
    /// <param name="traffic">Whether the summary also shows what was sent to each instrument, and its replies.</param>
    public WorkflowResult Show(long id, bool traffic = false)
    {
        using var reader = JournalReader.Open(journal);
        var record = reader.Record(Find(reader, id).Id)!;
        return new PlainResult(ShotText.ToJson(record), ShotText.Describe(record, traffic));
    }

    /// <summary>Writes shots with their waveforms, codes and measurements.</summary>
    /// <param name="ids">The shots' numbers. None means all.</param>
    /// <param name="format">The format.</param>
    /// <param name="folder">The folder to write to.</param>
    /// <param name="label">Only shots whose label starts with this.</param>
    /// <param name="cancellation">Stops it.</param>
    public WorkflowResult Export(
        IReadOnlyList<long> ids, ShotFormat format, string folder, string label = "", CancellationToken cancellation = default)
    {
        using var reader = JournalReader.Open(journal);
        var chosen = ids.Count > 0 ? ids.Distinct().Select(id => Find(reader, id)) : reader.List();
        var shots = chosen.Where(shot => shot.Label.StartsWith(label, StringComparison.Ordinal)).OrderBy(shot => shot.Id).ToList();
        var records = shots.Select(shot =>
        {
            cancellation.ThrowIfCancellationRequested();
            return reader.Record(shot.Id)!;
        });
        string file = format == ShotFormat.Csv ? CsvExport.Write(records, folder) : Hdf5Export.Write(records, folder);
        return new PlainResult(
            new JsonObject { ["shots"] = shots.Count, ["file"] = file }, $"Wrote {shots.Count} shot{(shots.Count == 1 ? "" : "s")} to {file}.");
    }

    private Shot Find(JournalReader reader, long id) =>
        reader.Shot(id) ?? throw new InputException($"{journal}: has no shot '{id}'. 'becbridge shots list' shows their numbers.");
}
