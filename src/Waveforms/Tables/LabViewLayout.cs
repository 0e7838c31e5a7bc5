using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>LabVIEW's .lvm: a header for the file, one with a cell for each channel, then the names and the rows.</summary>
internal static class LabViewLayout
{
    private const string TimeName = "X_Value";

    public static TableLayout? Find(List<HeadRow> rows, string name)
    {
        if (rows.Count == 0 || !rows[0].Text.StartsWith(Sources.DelimitedRows.LabViewTitle, StringComparison.Ordinal))
        {
            return null;
        }

        var names = rows.Find(row => row.Cell(0) == TimeName);
        if (names is null || names == rows[^1])
        {
            throw new InputException($"{name}: this LabVIEW file has no rows under a line '{TimeName}'. Save it again, with its headers.");
        }

        string Setting(string key, int column) => rows.Find(row => row.Line < names.Line && row.Cell(0) == key)?.Cell(column) ?? "";
        char mark = Setting("Decimal_Separator", 1) == "," ? ',' : '.';
        bool hasTimes = Setting("X_Columns", 1) != "No";

        // A channel's settings stand above its values, so those of a time column are one cell to its right.
        string TimeUnit(int channel) => Setting("X_Unit_Label", channel) switch
        {
            "" or "Time" => Setting("X_Dimension", channel) is "" or "Time" ? "s" : "",
            var label => label,
        };

        string HeadingOf(string text, int column) => text switch
        {
            TimeName when !hasTimes => "",
            TimeName => TableLayout.WithUnit(text, TimeUnit(column + 1)),
            _ => TableLayout.WithUnit(text, Setting("Y_Unit_Label", column)),
        };

        StatedClock? ClockOf(int channel) =>
            Unit.Find(TimeUnit(channel)) is { Quantity: Quantity.Microseconds } unit
            && NumberText.TryParse(Setting("X0", channel), mark, out double start)
            && NumberText.TryParse(Setting("Delta_X", channel), mark, out double interval)
                ? new StatedClock(start * unit.Factor, interval * unit.Factor)
                : null;

        var clocks = Enumerable.Range(1, names.Cells.Length - 1)
            .Where(channel => Setting("Samples", channel) != "0").Select(ClockOf).OfType<StatedClock>().Distinct().ToList();
        return new TableLayout(names.Line + 1, [.. names.Cells.Select(HeadingOf)])
        {
            IsInstruments = true,
            DecimalMark = mark,
            Clock = clocks.Count == 1 ? clocks[0] : null,
        };
    }
}
