using System.Globalization;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Cli.Calibration;

/// <summary>Picks the measured column of a table that has several.</summary>
internal static class ColumnChoice
{
    /// <summary>The one that a flag names, by heading or else by number, or without the flag the only one left.</summary>
    public static TableColumn Pick(NumberTable table, TableColumn? taken, string flag, string? wanted)
    {
        var left =
            table.Columns.Where(column => column != taken && column.Heading.Text != "_" && column.Cells.Any(double.IsFinite)).ToList();
        var found = wanted is null
            ? (left.Count == 1 ? left[0] : null)
            : left.Find(column => column.Heading.Text == wanted || column.Heading.Name == Unit.Normalise(wanted))
                ?? left.Find(column => column.Number.ToString(CultureInfo.InvariantCulture) == wanted);
        return found ?? throw table.Error(left.Count == 0
            ? "it has no column of measured values. Check that it is the right file."
            : $"say which column was measured with {flag}, by heading or number: {string.Join(", ", left.Take(12).Select(Describe))}.");
    }

    public static string AxisLabel(TableColumn column, string fallback) => column.Heading switch
    {
        { Name.Length: > 0 } named => named.Text,
        { UnitText: { } unit } => $"{fallback} ({unit})",
        _ => fallback,
    };

    private static string Describe(TableColumn column) =>
        column.Heading.Text.Length > 0 ? Spelling.Quote(column.Heading.Text) : $"{column.Number}";
}
