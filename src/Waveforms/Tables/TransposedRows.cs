using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>A table saved with one row for each channel, turned so that each channel is a column.</summary>
internal sealed class TransposedRows(List<HeadRow> channels, bool labelled) : ListedRows
{
    private const int MostChannels = 16;

    public override string PlaceName => "column";

    public override int LastLine { get; } = channels.Max(row => row.Cells.Length);

    public TableLayout Layout => new(labelled ? 2 : 1, [.. channels.Select(row => labelled ? row.Cells[0] : "")]);

    /// <summary>Whether so many unnamed rows and columns are channels and samples, and not the other way round.</summary>
    public static bool AreChannels(long rows, long columns, TableOptions options) =>
        options.Columns is { } names ? names.Count == rows && names.Count != columns : rows <= MostChannels && columns > MostChannels;

    /// <summary>Null for an ordinary table.</summary>
    public static TransposedRows? From(TableHead head, TableLayout layout, TableOptions options)
    {
        int width = head.Rows.Max(row => row.Cells.Length);
        var channels = head.Rows.FindAll(row => row.Numbers > 1 && (row.Line >= layout.FirstLine || 2 * row.Cells.Length > width));
        if (layout.IsInstruments || !head.IsWholeTable || channels.Count is 0 or > MostChannels)
        {
            return null;
        }

        // A row of names above the numbers marks an ordinary table, but a comment or title may split into as many words by chance.
        bool labelled = channels.TrueForAll(row => !row.Numeric[0] && row.Cells[0].Length > 0);
        bool named = layout.HasHeader && (!labelled || head.Rows.Exists(row => row.Numbers == 0 && row.Cells.Length == width));
        return !named && (labelled || AreChannels(channels.Count, width, options)) ? new TransposedRows(channels, labelled) : null;
    }

    public bool Contains(HeadRow row) => channels.Contains(row);

    protected override string[]? ReadRow(int index) => index < LastLine ? [.. channels.Select(row => row.Cell(index))] : null;
}
