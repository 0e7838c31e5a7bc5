using System.Text.RegularExpressions;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>Tells the columns that go along with a measurement from the measurement itself.</summary>
internal static partial class ColumnKinds
{
    /// <summary>The columns that hold numbers and are not to be skipped.</summary>
    public static List<TableColumn> Filled(NumberTable table) =>
        [.. table.Columns.Where(column => column.Heading.Text != "_" && column.Cells.Any(double.IsFinite))];

    /// <summary>Whether it numbers the rows, by its name or by its values. The rows may have been sorted, and some removed.</summary>
    public static bool IsCounter(TableColumn column)
    {
        if (column.Heading.Unit is not null || !column.Cells.All(cell => double.IsInteger(cell) || double.IsNaN(cell)))
        {
            return false;
        }

        double[] counts = Array.FindAll(column.Cells, double.IsFinite);
        bool isDense = counts.Max() - counts.Min() < 1.5 * counts.Length && counts.Distinct().Count() == counts.Length;
        return isDense || CounterName().IsMatch(column.Heading.Name);
    }

    /// <summary>Whether it holds the uncertainty of another column.</summary>
    public static bool IsError(TableColumn column) => ErrorName().IsMatch(column.Heading.Text);

    /// <summary>Whether its heading speaks of decibels, in any form.</summary>
    public static bool IsLogarithmic(TableColumn column) => DecibelName().IsMatch(column.Heading.Text);

    /// <summary>Whether its decibels are those of a voltage, of which there are twenty to a factor of ten.</summary>
    public static bool IsLogarithmicVoltage(TableColumn column) => DecibelName().Match(column.Heading.Text).Groups["volts"].Success;

    [GeneratedRegex(@"^(#|n|no|nr|num|i|id|idx|unnamed:?\d*"
        + "|(index|row|shot|run|sample|point|seq|sequence|counter|iteration)(#|no|nr|id|number)?)$")]
    private static partial Regex CounterName();

    [GeneratedRegex(@"(?i:err|sigma|std|uncert|fehler|deviation|delta|(?<![a-z])(unc|sd|se|sem|d_?[fip]|u\(\w+\))(?![a-z]))|[±σΔδ]|\+/?-")]
    private static partial Regex ErrorName();

    [GeneratedRegex(@"(dB|(?<![A-Za-z])(?i:db))(?i:(?<volts>[mµu]?v|u)|m|w|c|fs)?(?![A-Za-z])|(?i:decibel)")]
    private static partial Regex DecibelName();
}
