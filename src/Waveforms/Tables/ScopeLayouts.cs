using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>Oscilloscope exports that keep their units and clock outside an ordinary header.</summary>
internal static class ScopeLayouts
{
    private const int SettingColumns = 3;

    /// <summary>"X,CH1,Start,Increment" over "Sequence,Volt,-3.5e-3,5e-6". Some models leave out the first column, a count.</summary>
    public static TableLayout? Rigol(List<HeadRow> rows)
    {
        int at = rows.FindIndex(row => row.Cells is [_, .., var start, var increment]
            && Unit.Normalise(start) == "start" && Unit.Normalise(increment) == "increment");
        if (at < 0 || at + 2 >= rows.Count || rows[at + 1].Cells is not [_, .., string start, string increment]
            || NumberText.ParseEitherMark(start) is not { } startS || NumberText.ParseEitherMark(increment) is not { } incrementS)
        {
            return null;
        }

        var units = rows[at + 1];
        string[] channels = [.. rows[at].Cells[..^2].Select((channel, index) => TableLayout.WithUnit(channel, units.Cell(index)))];
        var layout = new TableLayout(rows[at + 2].Line, channels) { IsInstruments = true };
        return Unit.Normalise(units.Cell(0)) == "sequence"
            ? layout with { Headings = ["time [s]", .. channels[1..]], CountedSeconds = (startS, incrementS) }
            : layout with { Clock = new StatedClock(startS * 1e6, incrementS * 1e6) };
    }

    /// <summary>Tektronix: settings in the first three columns of the first rows, beside time and one channel in the next two.</summary>
    public static TableLayout? SettingsBeside(List<HeadRow> rows, HeadRow typical)
    {
        if (rows.Find(row => row.Cell(0) == "Record Length") is not { } first
            || !first.HasNumberAt(SettingColumns) || typical.Cells.Length != SettingColumns + 2)
        {
            return null;
        }

        // Some models give the unit beside the interval, and no line of its own.
        string Setting(string key, int cell = 1) => rows.Find(row => row.Cell(0) == key)?.Cell(cell) ?? "";
        string timeUnit = Setting("Horizontal Units") is { Length: > 0 } stated ? stated : Setting("Sample Interval", 2);
        string[] headings = ["", "", "", $"time [{timeUnit}]", $"{Setting("Source")} [{Setting("Vertical Units")}]"];
        return new TableLayout(first.Line, headings) { SettingColumns = SettingColumns };
    }
}
