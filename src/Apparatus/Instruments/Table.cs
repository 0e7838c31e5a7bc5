namespace Bridge.Apparatus.Instruments;

/// <summary>One code, held for a whole number of samples.</summary>
internal readonly record struct Step(int Code, int Samples);

/// <summary>
/// The staircase that an instrument plays from its trigger on. The output is offset + scale × code; the last level holds.
/// </summary>
internal sealed class Table(long sampleNs, double offset, double scale, IReadOnlyList<Step> steps)
{
    public long SampleNs => sampleNs;

    public double Offset => offset;

    public double Scale => scale;

    public IReadOnlyList<Step> Steps => steps;

    public long SampleCount { get; } = steps.Sum(step => (long)step.Samples);

    public TimeSpan Duration => TimeSpan.FromMicroseconds(Math.Ceiling(SampleCount * (sampleNs / 1e3)));

    public double FirstLevel => LevelOf(steps[0].Code);

    public double LastLevel => LevelOf(steps[^1].Code);

    public double LevelOf(int code) => offset + (scale * code);

    /// <summary>One level for each sample.</summary>
    public IEnumerable<double> Levels() => steps.SelectMany(step => Enumerable.Repeat(LevelOf(step.Code), step.Samples));

    /// <summary>Rounds one level per sample to the instrument's codes.</summary>
    public static Table FromLevels(Capabilities model, OutputLimits limits, long sampleNs, IEnumerable<double> levels) =>
        FromLevels(model, limits, sampleNs, levels.Select(level => (level, 1)));

    /// <summary>
    /// Rounds levels to the instrument's codes and merges equal neighbours. Nothing is clamped: see <see cref="TableCheck"/>.
    /// </summary>
    public static Table FromLevels(Capabilities model, OutputLimits limits, long sampleNs, IEnumerable<(double Level, int Samples)> levels)
    {
        var runs = levels.Where(run => run.Samples > 0).ToList();
        if (runs.Count == 0 || !runs.TrueForAll(run => double.IsFinite(run.Level)))
        {
            throw new ArgumentException("A table needs at least one level, and only finite ones.", nameof(levels));
        }

        var (offset, scale) = model.Output == OutputKind.Volts ? SpanAllCodes(model, limits, runs) : (0, 1);
        var steps = new List<Step>();
        foreach (var (level, samples) in runs)
        {
            int code = (int)Math.Round((level - offset) / scale);
            if (steps.Count > 0 && steps[^1].Code == code && steps[^1].Samples <= int.MaxValue - samples)
            {
                steps[^1] = new Step(code, steps[^1].Samples + samples);
            }
            else
            {
                steps.Add(new Step(code, samples));
            }
        }

        return new Table(sampleNs, offset, scale, steps);
    }

    public bool SameAs(Table? other) =>
        other is not null && (sampleNs, offset, scale) == (other.SampleNs, other.Offset, other.Scale) && steps.SequenceEqual(other.Steps);

    /// <summary>The steps, with those that are too long for one entry of the memory split up.</summary>
    public IEnumerable<(int Code, long DurationNs)> Entries(long maxEntryNs)
    {
        long samplesPerEntry = maxEntryNs / sampleNs;
        foreach (var step in steps)
        {
            for (long left = step.Samples; left > 0; left -= samplesPerEntry)
            {
                yield return (step.Code, Math.Min(left, samplesPerEntry) * sampleNs);
            }
        }
    }

    // The manuals leave open whether a generator's amplitude refers to full scale or to the data's own span. Both readings agree
    // if the data reach both end codes, so a table flatter than the smallest span gets one sample at the far end, after its last.
    private static (double Offset, double Scale) SpanAllCodes(
        Capabilities model, OutputLimits limits, List<(double Level, int Samples)> runs)
    {
        double low = runs.Min(run => run.Level);
        double high = runs.Max(run => run.Level);
        if (high - low < model.MinSpanVolts)
        {
            bool roomAbove = low + model.MinSpanVolts <= Math.Min(limits.Max, model.MaxVolts);
            (low, high) = roomAbove ? (low, low + model.MinSpanVolts) : (high - model.MinSpanVolts, high);
            runs.AddRange([(roomAbove ? high : low, 1), (runs[^1].Level, 1)]);
        }

        return ((low + high) / 2, (high - low) / (2 * model.MaxCode));
    }
}
