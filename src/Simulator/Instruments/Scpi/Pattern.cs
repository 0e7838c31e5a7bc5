using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>The samples at which the Sync output is asserted, and negated again.</summary>
internal sealed record Marker(int RiseSample, int FallSample);

/// <summary>What a generator plays from some moment on: samples from -1 to 1 once, and then others for ever.</summary>
internal sealed record Pattern(long StartNs, double SampleNs, double[] Once, double[] Forever)
{
    // An endless loop is drawn this far, which shows its extremes and its slew. Then its mean stands in for it.
    private const int LoopSamples = 20_000;

    public Marker? Marker { get; init; }

    public long EndNs => TimeOf(Once.Length);

    public bool Loops => Forever.AsSpan().ContainsAnyExcept(Forever[0]);

    /// <summary>Draws it from the given time on.</summary>
    public void Draw(Trace trace, long fromNs, double offsetVolts, double swingVolts)
    {
        long first = Math.Max(0, (long)((fromNs - StartNs) / SampleNs));
        long end = Math.Max(first, Once.Length) + (Loops ? Math.Max(Forever.Length, LoopSamples) : 0);
        for (long n = first; n < end; n++)
        {
            double sample = n < Once.Length ? Once[n] : Forever[(n - Once.Length) % Forever.Length];
            trace.Add(Math.Max(fromNs, TimeOf(n)), offsetVolts + (swingVolts * sample));
        }

        trace.Add(Math.Max(fromNs, TimeOf(end)), offsetVolts + (swingVolts * (Loops ? Forever.Average() : Forever[0])));
    }

    public long TimeOf(long sample) => StartNs + (long)Math.Min(Math.Round(sample * SampleNs), long.MaxValue / 2);
}
