using System.Text.RegularExpressions;
using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>The settings that a scope writes above its rows, one to a line, under the names that the makers give them.</summary>
internal sealed partial class ScopeHeader
{
    private static readonly string[] TimeUnitKeys = ["horizontalunits", "horizontalunit", "hunit", "xunits", "xunit", "timeunit"];
    private static readonly string[] SignalUnitKeys = ["verticalunits", "verticalunit", "vunit", "yunits", "yunit"];
    private static readonly string[] RateKeys = ["samplerate", "samplingrate"];
    private static readonly string[] StartKeys = ["xorg", "xorigin", "xzero", "hoffset", "t0"];
    private static readonly string[] IntervalKeys =
        ["sampleinterval", "samplinginterval", "samplingperiod", "timeinterval", "hresolution", "xinc", "xincr", "xincrement", "tinc"];

    private static readonly string[] ScopeKeys = [.. TimeUnitKeys, .. SignalUnitKeys, .. IntervalKeys, .. RateKeys];

    private readonly List<HeadRow> _above;
    private readonly List<Setting> _settings;

    private ScopeHeader(List<HeadRow> above)
    {
        _above = above;
        _settings = [.. above.SelectMany(SettingsIn)];
    }

    // LeCroy's text files name no units, and give the time in seconds.
    private bool IsLeCroy => _above.Count > 0 && _above[0].Text.TrimStart('"').StartsWith("LECROY", StringComparison.OrdinalIgnoreCase);

    private string? TimeUnit => Find(TimeUnitKeys)?.Values[0] ?? (IsLeCroy ? "s" : null);

    /// <summary>Null if no row states a unit or a clock.</summary>
    public static ScopeHeader? From(List<HeadRow> above)
    {
        var header = new ScopeHeader(above);
        return header.IsLeCroy || header.Find(ScopeKeys) is not null ? header : null;
    }

    /// <summary>The rows that may hold headings: those after the settings.</summary>
    public List<HeadRow> HeadingRows()
    {
        int lastSetting = _settings.Where(setting => setting.FillsRow && ScopeKeys.Contains(setting.Key))
            .Select(setting => setting.Line).LastOrDefault();
        var rest = _above.FindAll(row => row.Line > lastSetting);
        bool endsInSetting = rest.FindLast(row => row.Cells.Length > 1) is { } last && last.Cells[1] is [>= '0' and <= '9' or '-', ..];
        return lastSetting > 0 && endsInSetting ? [] : rest;
    }

    /// <summary>Gives each heading that states no unit the header's, and the table its clock.</summary>
    public TableLayout Complete(TableLayout layout, List<HeadRow> body)
    {
        string[] headings = [.. layout.Headings];
        var filled = Enumerable.Range(0, headings.Length).Where(column => body.Exists(row => row.HasNumberAt(column))).ToList();
        bool IsWhole(int column) => body.TrueForAll(row => long.TryParse(row.Cell(column), out _));
        if (TimeUnit is not null && filled is [0, _, ..] && headings[0] is "" or "X" or "x" && !IsWhole(0))
        {
            headings[0] = "time";
        }

        var times = filled.FindAll(column => TimeColumn.Matches(Heading.Parse(headings[column])));
        var signals = filled.Except(times).ToList();
        foreach (int column in times)
        {
            headings[column] = Completed(headings[column], TimeUnit);
        }

        string[] names = Find(["tracename"])?.Values ?? [];
        foreach (var (index, column) in signals.Index())
        {
            string name = names.Length == signals.Count ? names[index] : headings[column];

            // Some scopes save the converter's counts under a header that speaks of volts.
            headings[column] = IsWhole(column) ? name : Completed(name, SignalUnit(name, index, signals.Count));
        }

        return layout with { Headings = headings, Clock = Clock(), IsInstruments = true };
    }

    private static string Completed(string heading, string? unit) =>
        Heading.Parse(heading).UnitText is null ? TableLayout.WithUnit(heading, unit) : heading;

    private static IEnumerable<Setting> SettingsIn(HeadRow row)
    {
        if (row.Cells.Length > 1)
        {
            string[] values = [.. row.Cells.Where(cell => cell.Length > 0 && cell != row.Cells[0])];
            if (values.Length > 0)
            {
                yield return new Setting(row.Line, Heading.Parse(row.Cells[0].TrimEnd(':', '=')), values, FillsRow: true);
            }
        }

        foreach (Match pair in KeyAndValue().Matches(row.Text[..Math.Min(row.Text.Length, 1000)]))
        {
            bool fillsRow = !row.IsComment && pair.Index == 0;
            yield return new Setting(row.Line, Heading.Parse(pair.Groups["key"].Value), [pair.Groups["value"].Value.Trim()], fillsRow);
        }
    }

    private static (double Number, string UnitText)? Split(Setting setting)
    {
        var match = NumberAndUnit().Match(setting.Values[0]);
        string unit = match.Groups["unit"].Value;
        return NumberText.ParseEitherMark(match.Groups["number"].Value) is { } number
            ? (number, unit.Length > 0 ? unit : setting.Label.UnitText ?? "")
            : null;
    }

    // "V,A" in the channels' order, or "CH1:V CH2:A" by name.
    private string? SignalUnit(string channel, int index, int channels)
    {
        string[][] units =
        [
            .. (Find(SignalUnitKeys)?.Values ?? [])
                .SelectMany(cell => cell.Replace(": ", ":", StringComparison.Ordinal).Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(entry => entry.Split(':')),
        ];
        var named = Array.Find(units, parts => parts.Length == 2 && parts[0].Equals(channel, StringComparison.OrdinalIgnoreCase));
        return named?[1] ?? (units.Length == channels ? units[index][^1] : null);
    }

    private StatedClock? Clock() =>
        (Microseconds(IntervalKeys) ?? (1e6 / RateHz())) is > 0 and < double.PositiveInfinity and double intervalUs
            ? new StatedClock(Microseconds(StartKeys) ?? 0, intervalUs)
            : null;

    // A comment is a person's, who must state the unit. An instrument's bare number is in seconds.
    private double? Microseconds(string[] keys)
    {
        if (Find(keys) is not { } setting || Split(setting) is not var (number, unitText))
        {
            return null;
        }

        string implied = IsComment(setting) ? "" : TimeUnit ?? "s";
        var unit = Unit.Find(unitText.Length > 0 ? unitText : implied);
        return unit?.Quantity == Quantity.Microseconds ? number * unit.Factor : null;
    }

    private double? RateHz()
    {
        if (Find(RateKeys) is not { } setting || Split(setting) is not var (number, unitText))
        {
            return null;
        }

        return unitText switch
        {
            "" when !IsComment(setting) => number,
            "Hz" or "Sa/s" or "S/s" => number,
            "kHz" or "kSa/s" or "kS/s" => number * 1e3,
            "MHz" or "MSa/s" or "MS/s" => number * 1e6,
            "GHz" or "GSa/s" or "GS/s" => number * 1e9,
            _ => null,
        };
    }

    private bool IsComment(Setting setting) => _above.Exists(row => row.Line == setting.Line && row.IsComment);

    private Setting? Find(string[] keys) => _settings.Find(setting => keys.Contains(setting.Key));

    // "t0 = -3e-4s, tInc = 8e-6" and "# Sample rate: 125 kHz". A comma between digits is a decimal mark.
    [GeneratedRegex("""(?:^|[,;\t])[\s"#%]*(?<key>[A-Za-z][\w ()]{0,30})[:=] *(?<value>(?:[^,;\t"]|(?<=\d),(?=\d))+)""")]
    private static partial Regex KeyAndValue();

    [GeneratedRegex(@"^(?:CH\d: ?)?(?<number>[-+]?[\d.,]+(?:[eE][-+]?\d+)?) ?(?<unit>[\p{L}/]*)(?: CH\d.*)?$")]
    private static partial Regex NumberAndUnit();

    private sealed record Setting(int Line, Heading Label, string[] Values, bool FillsRow)
    {
        public string Key => Label.Name;
    }
}
