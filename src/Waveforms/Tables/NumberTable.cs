using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>A table as read from a file. A column with a bad cell is refused only when its values are asked for.</summary>
internal sealed class NumberTable(string name, int rowCount, IReadOnlyList<TableColumn> columns, string placeName, Func<int, int> lineOfRow)
{
    /// <summary>How a message names the option that gives headings.</summary>
    public const string ColumnsOption = $"`{nameof(TableOptions.Columns)}`";

    public string Name { get; } = name;

    public int RowCount { get; } = rowCount;

    public IReadOnlyList<TableColumn> Columns { get; } = columns;

    /// <summary>The <c>key = value</c> lines around the numbers.</summary>
    public IReadOnlyList<TableNote> Notes { get; init; } = [];

    public char DecimalMark { get; init; } = '.';

    /// <summary>The rows' times, if a header gives them.</summary>
    public StatedClock? Clock { get; init; }

    /// <summary>What the file calls a row: a line, a row, a column or an index.</summary>
    public string PlaceName { get; } = placeName;

    public int LineOf(int row) => lineOfRow(row);

    public InputException Error(string message) => new($"{Name}: {message}");

    public InputException Error(int row, string message) => new($"{Name}, {PlaceName} {LineOf(row)}: {message}");

    /// <summary>The column's own array, all finite.</summary>
    public double[] Values(TableColumn column) => column.FirstBadCell switch
    {
        null when Array.FindIndex(column.Cells, IsOverloadCode) is >= 0 and int row =>
            throw Error(row, $"{column.Label} is 9.9e37, which an instrument writes for an overload. Replace it with the value."),
        null => column.Cells,
        (int row, "") => throw Error(row, $"{column.Label} has no value. Fill it in, or remove the row."),
        var (row, text) when NumberText.MarkShownBy(text) is not null =>
            throw Error(
                row,
                $"{column.Label} is {Spelling.Quote(text)}, but the table's decimal mark is '{DecimalMark}'. Use one mark throughout."),
        var (row, text) => throw Error(row, $"{column.Label} is {Spelling.Quote(text)}. Replace it with a finite number."),
    };

    /// <summary>The one column that matches, or null if none does.</summary>
    public TableColumn? Find(string what, Func<Heading, bool> matches) => Columns.Where(column => matches(column.Heading)).ToList() switch
    {
        [] => null,
        [var only] => only,
        var several => throw Error(
            $"{several[0].Label} and {several[1].Label} could both be {what}. Say which with {ColumnsOption}, writing _ for the other."),
    };

    /// <summary>The refusal for a column that is not there.</summary>
    public InputException Missing(string what, string example) => Error(Columns.All(column => column.Heading.Text.Length == 0)
        ? $"no header names its {Columns.Count} column(s). Add one, or pass {ColumnsOption} {example}."
        : $"no column is {what}; there are {string.Join(", ", Columns.Take(12).Select(column => Spelling.Quote(column.Heading.Text)))}. "
            + $"Rename one, or pass {ColumnsOption} {example}.");

    // SCPI writes ±9.9e37 for infinity, and 9.91e37 for "not a number".
    private static bool IsOverloadCode(double value) => Math.Abs(value) is > 9.89e37 and < 9.92e37;
}

/// <summary>One column, counted from 1. A cell that is not a finite number holds NaN or infinity.</summary>
internal sealed record TableColumn(int Number, Heading Heading, double[] Cells, BadCell? FirstBadCell)
{
    public string Label => Heading.Text.Length == 0 ? $"column {Number}" : $"column {Spelling.Quote(Heading.Text)}";
}

internal sealed record BadCell(int Row, string Text);
