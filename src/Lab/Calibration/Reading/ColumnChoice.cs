using System.Globalization;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>Picks the measured column of a table that has several.</summary>
internal static class ColumnChoice
{
    /// <summary>The one that an option names, by heading or else by number, or without the option the only measurement.</summary>
    public static TableColumn Pick(NumberTable table, List<TableColumn> columns, string option, string? wanted, List<string> notes)
    {
        var measured = columns.FindAll(column => !ColumnKinds.IsCounter(column) && !ColumnKinds.IsError(column));
        var likely = measured.Count > 0 ? measured : columns;
        var found = wanted is null ? null : Named(columns, wanted, notes);
        if (wanted is null && measured.Count == 1)
        {
            found = measured[0];
        }

        return found ?? throw table.Error(likely.Count == 0
            ? NothingMeasured(table)
            : $"say which column was measured with `{option}`, by heading or number: {List(likely)}.");
    }

    public static string List(IEnumerable<TableColumn> columns) => string.Join(", ", columns.Take(12).Select(column =>
        column.Heading.Text.Length > 0 ? Spelling.Quote(column.Heading.Text) : $"{column.Number}"));

    public static string AxisLabel(TableColumn column, string fallback) => column.Heading switch
    {
        { Name.Length: > 0 } named => named.Text,
        { UnitText: { } unit } => $"{fallback} ({unit})",
        _ => fallback,
    };

    private static string NothingMeasured(NumberTable table)
    {
        var filled = ColumnKinds.Filled(table);
        string labels = string.Join(" and ", filled.Take(12).Select(column => column.Label));
        return filled.Count == 0
            ? "it has no column of measured values. Check that it is the right file."
            : $"it has no column of measured values, and numbers only in {labels}. Save the readings in a column of their own.";
    }

    private static TableColumn? Named(List<TableColumn> columns, string wanted, List<string> notes)
    {
        if (columns.Find(column => column.Heading.Text == wanted || column.Heading.Name == Unit.Normalise(wanted)) is { } named)
        {
            return named;
        }

        var counted = columns.Find(column => column.Number.ToString(CultureInfo.InvariantCulture) == wanted);
        var channel = columns.Find(column => column.Heading.Name.TrimStart(['c', 'h', 'a', 'n', 'e', 'l']) == wanted);
        if (counted is not null && channel is not null && channel != counted)
        {
            notes.Add($"{wanted} counts the file's columns, so {counted.Label} was fitted. For {channel.Label}, give its heading.");
        }

        return counted;
    }
}
