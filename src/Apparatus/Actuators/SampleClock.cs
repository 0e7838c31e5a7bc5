namespace Bridge.Apparatus.Actuators;

/// <summary>An instrument's samples on the waveform's clock: sample n takes effect from n × step + delay.</summary>
internal readonly record struct SampleClock(double StepUs, double DelayUs)
{
    /// <summary>The sample time in the instruments' own unit.</summary>
    public long StepNs => (long)Math.Round(StepUs * 1000);

    /// <summary>Rounds up, since a timer drops what is left over of a millisecond.</summary>
    public static TimeSpan WholeMilliseconds(double us) => TimeSpan.FromMilliseconds(Math.Ceiling(us / 1000));

    public double StartUs(long sample) => (sample * StepUs) + DelayUs;

    /// <summary>The fewest samples, and at least one, that last until the given time.</summary>
    public long SamplesUntil(double timeUs) => SamplesFor(timeUs - DelayUs);

    /// <summary>Counts in whole picoseconds, since 0.3 ms over 10 µs is not 30 in floating point.</summary>
    public long SamplesFor(double spanUs)
    {
        long stepPs = (long)Math.Round(StepUs * 1e6);
        long spanPs = (long)Math.Round(Math.Min(spanUs * 1e6, 1e18));
        return Math.Max(1, (spanPs + stepPs - 1) / stepPs);
    }
}
