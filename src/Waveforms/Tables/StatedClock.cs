namespace Bridge.Waveforms.Tables;

/// <summary>The time of the first row and the time between rows, as an instrument's header gives them.</summary>
internal sealed record StatedClock(double StartUs, double IntervalUs)
{
    public double[] TimesUs(int rows) => [.. Enumerable.Range(0, rows).Select(row => Unit.Tidy(StartUs + (row * IntervalUs)))];
}
