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
    public (double Start, double Increment)? Clock { get; init; }

    public bool HasHeader => Array.Exists(Headings, heading => heading.Length > 0);

    public static TableLayout Find(TableHead head, string name)
    {
        var typical = TypicalRow(head.Rows) ?? throw new InputException(
            $"{name}: no rows of numbers were found. "
            + "Check that it is the right file, with its values apart by commas, semicolons, tabs or spaces.");
        int first = FirstDataRow(head.Rows, typical);
        var above = head.Rows[..first];
        var body = head.Rows[first..].FindAll(row => row.Numbers > 0);
        var layout = ScopeLayouts.Rigol(above, body[0]) ?? ScopeLayouts.Tektronix(head.Rows, typical);
        return layout ?? new TableLayout(body[0].Line, FindHeadings(above, typical, body, name));
    }

    // A row with the commonest pattern of numbers among its cells. Single numbers count only if no row has more.
    private static HeadRow? TypicalRow(List<HeadRow> rows)
    {
        int least = rows.Exists(row => row.Numbers > 1) ? 2 : 1;
        return rows.Where(row => row.Numbers >= least)
            .GroupBy(row => string.Concat(row.Numeric.Select(numeric => numeric ? "1" : "0")).TrimEnd('0'))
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

            var previous = rows.Take(index).LastOrDefault(other => !other.IsComment);
            bool underHeader = previous is { Numbers: 0 } && previous.Cells.Length >= typical.Cells.Length
                && row.Cells.Length <= previous.Cells.Length;
            bool amongData = previous is not null && previous.HasNumberAt(lead) && previous.Cells.Length > 1;
            bool partlyNumeric = row.Numeric.Take(typical.Cells.Length).Contains(true);
            if ((row.HasNumberAt(lead) && row.Cells.Length > 1) || amongData || (underHeader && partlyNumeric))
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

    private static string WithUnit(string heading, string? unit) =>
        unit?.Trim('(', ')', '[', ']') is { Length: > 0 } bare ? $"{heading} [{bare}]" : heading;

    private static bool IsUnits(string[] cells) =>
        cells is not ([] or ["S"])
        && cells.All(cell => cell.Trim('-') is "" or "1" or "a.u." or ['(', .., ')'] or ['[', .., ']'] || Unit.Find(cell) is not null);
}
