namespace Bridge.Waveforms.Tables.Sources;

/// <summary>Splits one line into cells. A space as the separator means any run of white space.</summary>
/// <remarks>
/// A CSV library does not serve here: it knows no runs of spaces, and one stray quote in a title would join all later rows to it.
/// </remarks>
internal sealed class CellSplitter(char separator)
{
    /// <summary>In order of preference: a comma comes late, since it may be a decimal mark.</summary>
    public const string Separators = "\t;|, ";

    private ReadOnlyMemory<char> _line;
    private int[] _bounds = new int[32];

    public char Separator { get; } = separator;

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<char> this[int index] =>
        index < Count ? Unquote(_line.Span[_bounds[2 * index].._bounds[(2 * index) + 1]]) : [];

    /// <summary>The ways to split a header, which need not use the separator of its rows.</summary>
    public static IEnumerable<string[]> Readings(string header)
    {
        foreach (char candidate in Separators)
        {
            var cells = new CellSplitter(candidate);
            cells.Split(header.AsMemory());
            yield return [.. Enumerable.Range(0, cells.Count).Select(index => cells[index].ToString())];
        }

        yield return header.Split("  ", StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Stops one past the limit on cells.</summary>
    public void Split(ReadOnlyMemory<char> line)
    {
        (_line, Count) = (line, 0);
        var text = line.Span;
        for (int start = 0, cells = 0; start < text.Length && cells <= TableLimits.CellsInLine; cells++)
        {
            while (start < text.Length && char.IsWhiteSpace(text[start]) && (Separator == ' ' || text[start] != Separator))
            {
                start++;
            }

            int end = EndOfCell(text, start);
            if (_bounds.Length < 2 * (cells + 1))
            {
                Array.Resize(ref _bounds, 4 * cells);
            }

            (_bounds[2 * cells], _bounds[(2 * cells) + 1]) = (start, end);
            Count = Unquote(text[start..end]).IsEmpty ? Count : cells + 1;
            start = end + 1;
        }
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell) => cell.TrimEnd() switch
    {
        ['"', .. var inner, '"'] => inner.Trim(),
        ['\'', .. var inner, '\''] => inner.Trim(),
        var bare => bare,
    };

    private int EndOfCell(ReadOnlySpan<char> text, int start)
    {
        int end = start;
        while (end < text.Length && text[end] == '"' && text[(end + 1)..].IndexOf('"') is >= 0 and int quoted)
        {
            end += quoted + 2;
        }

        while (true)
        {
            int next = Separator == ' ' ? text[end..].IndexOfAny(' ', '\t') : text[end..].IndexOf(Separator);
            end = next < 0 ? text.Length : end + next;

            // Between spaces, a unit in brackets belongs to the heading before it.
            if (Separator != ' ' || text[end..] is not [' ', '(' or '[', ..] || !char.IsLetter(text[start]))
            {
                return end;
            }

            end++;
        }
    }
}
