using static System.FormattableString;

namespace Bridge.Waveforms.Tables;

/// <summary>Finds a table's times. It never guesses their unit.</summary>
internal static class TimeColumn
{
    public static TableColumn? Find(NumberTable table) =>
        table.Find("the time", heading => heading.Name is "t" or "time" or "times" or "zeit" or "temps")
        ?? table.Find("the time", heading => heading.Unit?.Quantity == Quantity.Microseconds);

    /// <summary>The rising time of each row, in microseconds. It converts the column in place, so call it once.</summary>
    public static double[] ReadUs(NumberTable table, TableOptions options, string columnsExample)
    {
        var column = Find(table);
        if (options.SampleUs is { } sampleUs)
        {
            return column is null
                ? [.. Enumerable.Range(0, table.RowCount).Select(row => Unit.Tidy(row * sampleUs))]
                : throw table.Error(
                    $"it has times in {column.Label}, and --sample-us gives others. Drop the flag, or skip the column with --columns.");
        }

        if (column is null)
        {
            throw table.Missing("the time", $"{columnsExample} (or --sample-us, for evenly spaced rows without times)");
        }

        double[] timeUs = UnitOf(table, column, options.TimeUnit).Convert(table.Values(column));
        for (int row = 0; row < timeUs.Length; row++)
        {
            if (!double.IsFinite(timeUs[row]) || (row > 0 && timeUs[row] <= timeUs[row - 1]))
            {
                string step = Invariant($"from {timeUs[Math.Max(row - 1, 0)]} to {timeUs[row]} us");
                throw table.Error(row, $"time goes {step}. It must rise: sort the rows, remove repeats, or save more digits.");
            }
        }

        return timeUs;
    }

    private static Unit UnitOf(NumberTable table, TableColumn column, string? flag)
    {
        Unit? stated = column.Heading.Unit, given = flag is null ? null : Unit.Find(flag);
        if (stated is not null && (stated.Quantity != Quantity.Microseconds || (given is not null && given != stated)))
        {
            throw table.Error($"{column.Label} is not in {flag ?? "a unit of time"}. Correct the heading, or replace it with --columns.");
        }

        return stated ?? given
            ?? throw table.Error($"{column.Label} states no known unit. Name it as in time_us, or pass --time-unit s, ms, us or ns.");
    }
}
