using static System.FormattableString;

namespace Bridge.Waveforms.Tables;

/// <summary>Finds a table's times. It never guesses their unit.</summary>
internal static class TimeColumn
{
    private const string SampleOption = $"`{nameof(TableOptions.SampleUs)}`";

    public static bool IsNamed(Heading heading) => heading.Name is "t" or "time" or "times" or "zeit" or "temps";

    public static bool Matches(Heading heading) => IsNamed(heading) || heading.Unit?.Quantity == Quantity.Microseconds;

    public static TableColumn? Find(NumberTable table) => table.Find("the time", IsNamed) ?? table.Find("the time", Matches);

    /// <summary>The rising time of each row, in microseconds. It converts the column in place, so call it once.</summary>
    public static double[] ReadUs(NumberTable table, TableOptions options, string columnsExample)
    {
        var column = Find(table);
        double[] timeUs = ClockFor(table, column, options, columnsExample)?.TimesUs(table.RowCount)
            ?? UnitOf(table, column!, options).Convert(table.Values(column!));
        RequireRising(table, timeUs, index => index);
        return timeUs;
    }

    /// <summary>What stands in for a time column, or null if there is one.</summary>
    public static StatedClock? ClockFor(NumberTable table, TableColumn? column, TableOptions options, string columnsExample)
    {
        if (options.SampleUs is { } sampleUs)
        {
            return column is null
                ? new StatedClock(0, sampleUs)
                : throw table.Error(
                    $"it has times in {column.Label}, and {SampleOption} gives others. "
                    + $"Leave that out, or skip the column with {NumberTable.ColumnsOption}.");
        }

        return column is not null
            ? null
            : table.Clock ?? throw table.Missing("the time", $"{columnsExample} (or {SampleOption}, for evenly spaced rows without times)");
    }

    public static void RequireRising(NumberTable table, double[] timeUs, Func<int, int> rowOf)
    {
        for (int index = 0; index < timeUs.Length; index++)
        {
            if (!double.IsFinite(timeUs[index]) || (index > 0 && timeUs[index] <= timeUs[index - 1]))
            {
                string step = Invariant($"from {timeUs[Math.Max(index - 1, 0)]} to {timeUs[index]} us");
                throw table.Error(rowOf(index), $"time goes {step}. It must rise: sort the rows, remove repeats, or save more digits.");
            }
        }
    }

    public static Unit UnitOf(NumberTable table, TableColumn column, TableOptions options)
    {
        var stated = column.Heading.Unit;
        var given = options.TimeUnit is null ? null : Unit.Find(options.TimeUnit);
        if (stated is not null && (stated.Quantity != Quantity.Microseconds || (given is not null && given != stated)))
        {
            throw table.Error(
                $"{column.Label} is not in {options.TimeUnit ?? "a unit of time"}. "
                + $"Correct the heading, or replace it with {NumberTable.ColumnsOption}.");
        }

        return stated ?? given ?? throw table.Error(
            $"{column.Label} states no known unit. Name it as in time_us, or pass `{nameof(TableOptions.TimeUnit)}` s, ms, us or ns.");
    }
}
