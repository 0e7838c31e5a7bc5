using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>Where a table's numbers begin, and what its columns are called.</summary>
/// <param name="FirstLine">The first row of numbers.</param>
/// <param name="Headings">One for each column, empty where the file names none.</param>
internal sealed record TableLayout(int FirstLine, string[] Headings)
{
    /// <summary>Columns on the left that hold an oscilloscope's settings, and are no part of the table.</summary>
    public int SettingColumns { get; init; }

    /// <summary>What the first column means, where it counts samples: seconds at 0, and seconds a count.</summary>
    public (double Start, double Increment)? CountedSeconds { get; init; }

    /// <summary>The rows' times, if the header gives them.</summary>
    public StatedClock? Clock { get; init; }

    /// <summary>The decimal mark, if the header gives it.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>An instrument wrote the header, so each channel is a column.</summary>
    public bool IsInstruments { get; init; }

    public bool HasHeader => Array.Exists(Headings, heading => heading.Length > 0);

    public static TableLayout Find(TableHead head, string name)
    {
        if (LabViewLayout.Find(head.Rows, name) is { } labView)
        {
            return labView;
        }

        if (ScopeLayouts.Rigol(head.Rows) is { } rigol)
        {
            return rigol;
        }

        var typical = TypicalRow(head.Rows) ?? throw new InputException(
            $"{name}: no rows of numbers were found. "
            + "Check that it is the right file, with its values apart by commas, semicolons, tabs or spaces.");
        int first = FirstDataRow(head.Rows, typical);
        var above = head.Rows[..first];
        var body = head.Rows[first..].FindAll(row => row.Numbers > 0);
        if (ScopeLayouts.SettingsBeside(head.Rows, typical) is { } beside)
        {
            return beside;
        }

        var scope = ScopeHeader.From(above);
        var layout = new TableLayout(body[0].Line, FindHeadings(scope?.HeadingRows() ?? above, typical, body, name));
        return scope?.Complete(layout, body) ?? layout;
    }

    public static string WithUnit(string heading, string? unit) =>
        unit?.Trim('(', ')', '[', ']') is { Length: > 0 } bare ? $"{heading} [{bare}]" : heading;

    // A row with the commonest pattern of numbers among its cells. Single numbers count only if hardly a row has more.
    private static HeadRow? TypicalRow(List<HeadRow> rows)
    {
        const int Many = 20;
        int several = rows.Count(row => row.Numbers > 1);
        int bare = rows.Count(row => row.Numbers == 1 && row.Cells.Count(cell => cell.Length > 0) == 1);
        int least = several == 0 || bare > Many * several ? 1 : 2;
        static string Pattern(HeadRow row) =>
            (row.Cells[0].Length == 0 ? "_" : "") + string.Concat(row.Numeric.Select(numeric => numeric ? "1" : "0")).TrimEnd('0');
        return rows.Where(row => row.Numbers >= least).GroupBy(Pattern)
            .MaxBy(alike => (alike.Count() * 2000L) + Math.Min(alike.First().Numbers, 1999))?.First();
    }

    // A damaged first row must be reported, not passed over as a title.
    private static int FirstDataRow(List<HeadRow> rows, HeadRow typical)
    {
        int first = rows.IndexOf(typical), lead = Array.IndexOf(typical.Numeric, true);
        for (int index = first - 1; index >= 0; index--)
        {
            var row = rows[index];
            if (row.IsComment)
            {
                continue;
            }

            // Where the rows leave the first cell empty, a word in it names a setting.
            if (typical.Cells[0].Length == 0 && row.Cells[0].Length > 0 && !row.Numeric[0])
            {
                break;
            }

            var previous = rows.Take(index).LastOrDefault(other => !other.IsComment);

            // A scope's first rows may hold nothing but their times.
            var header = rows.Take(index).LastOrDefault(other => !other.IsComment && !(other.IsLoneNumber && row.IsLoneNumber));
            bool underHeader = header is { Numbers: 0 } && header.Cells.Length >= typical.Cells.Length
                && row.Cells.Length <= header.Cells.Length;
            bool amongData = previous is not null && previous.HasNumberAt(lead) && previous.Cells.Length > 1;
            bool partlyNumeric = row.Numeric.Take(typical.Cells.Length).Contains(true);
            bool hasOddSign = NumberText.IsAccountingNegative(row.Cell(lead));
            if ((row.HasNumberAt(lead) && row.Cells.Length > 1) || amongData || ((underHeader || hasOddSign) && partlyNumeric))
            {
                first = row.Numbers > 0 ? index : first;
            }
            else
            {
                break;
            }
        }

        return first;
    }

    private static string[] FindHeadings(List<HeadRow> above, HeadRow typical, List<HeadRow> body, string name)
    {
        int least = Array.LastIndexOf(typical.Numeric, true) + 1, most = body.Max(row => row.Cells.Length);

        // Plain rows come before comments, as NumPy writes its header, and the nearest comes first.
        foreach (var row in Enumerable.Reverse(above).OrderBy(row => row.IsComment))
        {
            // A row of units may stop short of the columns that have none.
            string[]? cells = CellsOf(row, least, most);
            string[] units = cells ?? row.Cells;
            var previous = above.FindLast(other => other.Line < row.Line);
            if (IsUnits(units) && previous is not null && CellsOf(previous, least, most) is { } names)
            {
                return [.. names.Select((text, index) => WithUnit(text, units.ElementAtOrDefault(index)))];
            }

            if (cells is not null)
            {
                return cells;
            }
        }

        var plain = above.FindAll(row => !row.IsComment);
        if (plain is [.., { Numbers: 0, Cells.Length: > 1 } last] && last.Cells.Any(cell => Heading.Parse(cell).Unit is not null))
        {
            throw new InputException(
                $"{name}, line {body[0].Line}: the rows have {least} values under {last.Cells.Length} headings. "
                + "If commas serve as both decimal mark and separator, save the table again with semicolons; else name every column.");
        }

        return [.. Enumerable.Repeat("", most)];
    }

    private static string[]? CellsOf(HeadRow row, int least, int most)
    {
        if (row.Text.Contains('=', StringComparison.Ordinal) && row.IsComment)
        {
            return null;
        }

        return row.Cells.Length >= least
            ? row.Cells
            : CellSplitter.Readings(row.IsComment ? row.Text.TrimStart('#', '%', '/', ' ') : row.Text)
                .FirstOrDefault(cells => cells.Length >= least && cells.Length <= most);
    }

    private static bool IsUnits(string[] cells) =>
        cells is not ([] or ["S"])
        && cells.All(cell => cell.Trim('-') is "" or "1" or "a.u." or ['(', .., ')'] or ['[', .., ']'] || Unit.Find(cell) is not null);
}
