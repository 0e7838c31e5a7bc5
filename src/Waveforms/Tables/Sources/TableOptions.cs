namespace Bridge.Waveforms;

/// <summary>What the user says of a table that does not say it itself. Messages name these properties in backticks.</summary>
public sealed record TableOptions
{
    /// <summary>A heading for each column in order, in place of the file's own.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The unit of a time column that states none: s, ms, us or ns.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The time between rows, for a table without times.</summary>
    public double? SampleUs { get; init; }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    internal void Check()
    {
        Bounds.Positive.Require(SampleUs, nameof(SampleUs));
        if (TimeUnit is not (null or "s" or "ms" or "us" or "ns"))
        {
            throw new InputException($"`{nameof(TimeUnit)}` cannot be {Spelling.Quote(TimeUnit)}. Use s, ms, us or ns.");
        }

        if (DecimalMark is not (null or '.' or ','))
        {
            throw new InputException($"`{nameof(DecimalMark)}` must be a point or a comma.");
        }
    }
}
