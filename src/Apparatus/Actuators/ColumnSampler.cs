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
        // Summing differences from the start keeps the mean of a plateau exact.
        var (startUs, start, area) = (_nowUs, Value, 0.0);
        while (_nowUs < endUs)
        {
            bool rowsLeft = _nextRow < _timeUs.Length;
            bool reachesRow = rowsLeft && _timeUs[_nextRow] <= endUs;
            double toUs = reachesRow ? _timeUs[_nextRow] : endUs;
            double to = reachesRow ? _column[_nextRow++] : rowsLeft && _nextRow > 0 ? Between(endUs) : Value;
            area += (toUs - _nowUs) * (Value - start + (to - start)) / 2;
            (_nowUs, Value) = (toUs, to);
        }

        return start + (area / (endUs - startUs));
    }

    private readonly double Between(double atUs)
    {
        int row = _nextRow - 1;
        return _column[row] + ((_column[row + 1] - _column[row]) * (atUs - _timeUs[row]) / (_timeUs[row + 1] - _timeUs[row]));
    }
}
