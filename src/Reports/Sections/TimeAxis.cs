namespace Bridge.Reports.Sections;

/// <summary>Times in microseconds, or in milliseconds where they are long.</summary>
internal readonly struct TimeAxis(double longestUs)
{
    private const double LongUs = 5000;

    public string Label => longestUs >= LongUs ? "Time (ms)" : "Time (µs)";

    public double Of(double timeUs) => longestUs >= LongUs ? timeUs / 1000 : timeUs;

    public double[] Of(ReadOnlySpan<double> timesUs) => Array.ConvertAll(timesUs.ToArray(), Of);
}
