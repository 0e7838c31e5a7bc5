namespace Bridge.Apparatus.Actuators;

/// <summary>Walks forward along one column of a waveform, and gives its exact mean over each stretch, however its rows lie.</summary>
internal ref struct ColumnSampler(ReadOnlySpan<double> timeUs, ReadOnlySpan<double> column)
{
    private readonly ReadOnlySpan<double> _timeUs = timeUs;
    private readonly ReadOnlySpan<double> _column = column;
    private int _nextRow;
    private double _nowUs;

    /// <summary>The value where the walk stands.</summary>
    public double Value { get; private set; } = column[0];

    /// <summary>Sets the starting point, at or before time 0.</summary>
    public void StartAt(double atUs) => _nowUs = atUs;

    /// <summary>Moves on to a later time, and returns the mean of what it passed.</summary>
    public double AdvanceTo(double endUs)
    {
        // The column is linear between rows, so the trapezoid rule is exact. Summing differences from the start keeps a plateau exact too.
        double startUs = _nowUs;
        double start = Value;
        double area = 0;
        while (_nowUs < endUs)
        {
            double fromUs = _nowUs;
            double from = Value;
            MoveTowards(endUs);
            area += (_nowUs - fromUs) * (from - start + (Value - start)) / 2;
        }

        return start + (area / (endUs - startUs));
    }

    /// <summary>Moves to the next row, or to the given time if that comes first.</summary>
    private void MoveTowards(double endUs)
    {
        bool rowsLeft = _nextRow < _timeUs.Length;
        if (rowsLeft && _timeUs[_nextRow] <= endUs)
        {
            _nowUs = _timeUs[_nextRow];
            Value = _column[_nextRow];
            _nextRow++;
            return;
        }

        // Before the first row and after the last, the value holds.
        _nowUs = endUs;
        if (rowsLeft && _nextRow > 0)
        {
            int row = _nextRow - 1;
            Value = _column[row] + ((_column[row + 1] - _column[row]) * (endUs - _timeUs[row]) / (_timeUs[row + 1] - _timeUs[row]));
        }
    }
}
