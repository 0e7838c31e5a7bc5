namespace Bridge.Waveforms.Tables;

/// <summary>Oscilloscope exports that keep their units and clock outside an ordinary header.</summary>
internal static class ScopeLayouts
{
    /// <summary>"X,CH1,Start,Increment" over "Sequence,Volt,-3.5e-3,5e-6", then rows that begin with a sample count.</summary>
    public static TableLayout? Rigol(List<HeadRow> above, HeadRow firstData)
    {
        if (above is not [.., { Cells: [_, _, .., "Start", "Increment"] } names, var units]
            || units.Cells is not ["Sequence", _, .., string start, string increment]
            || ToNumber(start) is not { } startS || ToNumber(increment) is not { } incrementS)
        {
            return null;
        }

        string[] channels = [.. names.Cells[1..^2].Select((channel, index) => $"{channel} [{units.Cell(index + 1)}]")];
        return new TableLayout(firstData.Line, ["time [s]", .. channels]) { Clock = (startS, incrementS) };
    }

    /// <summary>Settings in the first three columns of the first rows, beside time and one channel in the next two.</summary>
    public static TableLayout? Tektronix(List<HeadRow> rows, HeadRow typical)
    {
        if (rows.Find(row => row.Cell(0) == "Record Length") is not { } first || !first.HasNumberAt(3) || typical.Cells.Length != 5)
        {
            return null;
        }

        string Setting(string key) => rows.Find(row => row.Cell(0) == key)?.Cell(1) ?? "";
        string[] headings = ["", "", "", $"time [{Setting("Horizontal Units")}]", $"{Setting("Source")} [{Setting("Vertical Units")}]"];
        return new TableLayout(first.Line, headings) { SettingColumns = 3 };
    }

    private static double? ToNumber(string text) =>
        NumberText.TryParse(text, NumberText.MarkShownBy(text) ?? '.', out double value) ? value : null;
}
