namespace Bridge.Waveforms.Tables.Sources;

/// <summary>The rows of a text table, split by whichever separator makes the most numbers of them.</summary>
internal sealed class DelimitedRows : RowSource
{
    public const string LabViewTitle = "LabVIEW Measurement";

    private readonly TextLines _lines;
    private readonly string _name;
    private readonly CellSplitter _cells;
    private readonly Dictionary<int, (int LastLine, string Text)> _wrapped;
    private ReadOnlyMemory<char> _text;

    public DelimitedRows(TextLines lines, string name, char? decimalMark)
    {
        (_lines, _name) = (lines, name);
        _cells = new CellSplitter(StatedSeparator(lines) ?? FindSeparator(lines, decimalMark));
        _wrapped = WrappedHeadings.Find(lines, _cells.Separator);
    }

    public override string PlaceName => "line";

    public override int LastLine => _lines.LastFilled;

    public override int Line => _lines.Number;

    public override int Count => _cells.Count;

    public override ReadOnlySpan<char> Text => _text.Span;

    public override bool CellsCanShift => _cells.Separator == ' ';

    public override bool SuggestsDecimalComma => _cells.Separator == ';';

    public override ReadOnlySpan<char> Cell(int index) => _cells[index];

    public override void Rewind() => _lines.Rewind();

    public override bool Next()
    {
        while (NextText())
        {
            bool comment = IsComment(Text);
            _cells.Split(comment ? default : WithoutRemark(_text));
            if (Count > TableLimits.CellsInLine)
            {
                throw TableLimits.Exceeded($"{_name}, line {Line}", "more than a million values in one line");
            }

            if (comment || Count > 0)
            {
                return true;
            }
        }

        return false;
    }

    private static ReadOnlyMemory<char> WithoutRemark(ReadOnlyMemory<char> line) =>
        line.Span.IndexOf('#') is > 1 and int mark && char.IsWhiteSpace(line.Span[mark - 1])
            && line.Span[..mark].TrimEnd() is [.., >= '0' and <= '9']
        && !NumberText.IsSpreadsheetError(line.Span[mark..])
            ? line[..mark]
            : line;

    // LabVIEW parts a key from its value as it parts the numbers, which may hold commas of their own.
    private static char? StatedSeparator(TextLines lines)
    {
        lines.Rewind();
        if (!lines.Next() || !lines.Current.Span.StartsWith(LabViewTitle) || !lines.Next())
        {
            return null;
        }

        int at = lines.Current.Span.IndexOfAny("\t,;");
        return at < 0 ? null : lines.Current.Span[at];
    }

    private static char FindSeparator(TextLines lines, char? decimalMark)
    {
        const int EnoughRows = 50, MostLines = 10_000, LongestSample = 1000;
        var splitters = Array.ConvertAll(CellSplitter.Separators.ToCharArray(), separator => new CellSplitter(separator));
        double[] scores = new double[splitters.Length];
        lines.Rewind();
        for (int rows = 0; rows < EnoughRows && lines.Number < MostLines && lines.Next();)
        {
            var line = WithoutRemark(lines.Current[..Math.Min(lines.Current.Length, LongestSample)]);
            bool isRow = false;
            for (int index = 0; index < splitters.Length && !IsComment(line.Span); index++)
            {
                // With decimal commas, a comma separates only quoted cells.
                bool ruledOut = decimalMark == ',' && splitters[index].Separator == ',' && !line.Span.Contains('"');
                double share = ruledOut ? 0 : ShareOfNumbers(splitters[index], line);
                scores[index] += share;
                isRow |= share > 0;
            }

            rows += isRow ? 1 : 0;
        }

        int best = 0;
        for (int index = 1; index < scores.Length; index++)
        {
            // A title that happens to split well must not outvote the rows, nor spaces win where tabs do as well.
            best = scores[index] > 1.05 * scores[best] ? index : best;
        }

        return splitters[best].Separator;
    }

    private static double ShareOfNumbers(CellSplitter cells, ReadOnlyMemory<char> line)
    {
        cells.Split(line);
        int numbers = 0, filled = 0;
        for (int index = 0; index < cells.Count; index++)
        {
            numbers += NumberText.LooksNumeric(cells[index]) ? 1 : 0;
            filled += cells[index].IsEmpty ? 0 : 1;
        }

        // A lone number counts a little, for one column with a separator after it.
        return filled < 2 ? 0.01 * numbers : (double)numbers / filled;
    }

    private bool NextText()
    {
        if (!_lines.Next())
        {
            return false;
        }

        _text = _lines.Current;
        if (_wrapped.TryGetValue(_lines.Number, out var row))
        {
            _text = row.Text.AsMemory();
            for (int line = _lines.Number; line < row.LastLine; line++)
            {
                _lines.Next();
            }
        }

        return true;
    }
}
