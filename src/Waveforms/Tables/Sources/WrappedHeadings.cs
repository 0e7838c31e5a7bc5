namespace Bridge.Waveforms.Tables.Sources;

/// <summary>Finds the rows that a spreadsheet wrote over several lines, because a quoted heading holds a line break.</summary>
internal static class WrappedHeadings
{
    private const int LinesSearched = 100;
    private const int MostLinesInRow = 20;
    private const int LongestLine = 10_000;

    /// <summary>By its first line, each such row's last line and its text in one line.</summary>
    public static Dictionary<int, (int LastLine, string Text)> Find(TextLines lines, char separator)
    {
        Dictionary<int, (int LastLine, string Text)> found = [];
        var cells = new CellSplitter(separator);
        List<string> parts = [];
        for (lines.Rewind(); lines.Number < LinesSearched && lines.Next() && lines.Current.Length <= LongestLine;)
        {
            var line = lines.Current.Span;
            bool hasOpenQuote = line.Count('"') % 2 == 1;

            // A stray quote in a title must not swallow the rows of numbers below it.
            cells.Split(lines.Current);
            if (parts.Count >= MostLinesInRow || Enumerable.Range(0, cells.Count).Any(index => NumberText.LooksNumeric(cells[index])))
            {
                parts.Clear();
            }
            else if (parts.Count > 0 || (hasOpenQuote && OpensCell(line, separator)))
            {
                parts.Add(line.ToString());
                if (parts.Count > 1 && hasOpenQuote)
                {
                    found[lines.Number - parts.Count + 1] = (lines.Number, string.Join(' ', parts));
                    parts.Clear();
                }
            }
        }

        return found;
    }

    private static bool OpensCell(ReadOnlySpan<char> line, char separator) =>
        line[..line.LastIndexOf('"')] is var before && (before.IsEmpty || before[^1] == separator);
}
