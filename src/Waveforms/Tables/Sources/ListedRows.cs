namespace Bridge.Waveforms.Tables.Sources;

/// <summary>A source that hands over each row as an array of strings.</summary>
internal abstract class ListedRows : RowSource
{
    private string[] _cells = [];
    private int _line;
    private int _count;

    public override int Line => _line;

    public override int Count => _count;

    public override ReadOnlySpan<char> Text => string.Join('\t', _cells);

    public override ReadOnlySpan<char> Cell(int index) => index < _count ? _cells[index] : [];

    public override void Rewind() => _line = 0;

    public override bool Next()
    {
        while (ReadRow(_line++) is { } cells)
        {
            _cells = cells;
            int filled = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
            if (filled > 0)
            {
                _count = IsComment(Array.Find(cells, cell => cell.Length > 0)) ? 0 : filled;
                return true;
            }
        }

        return false;
    }

    /// <summary>Rows are asked for in order from 0. Null after the last.</summary>
    protected abstract string[]? ReadRow(int index);
}
