namespace Bridge.Waveforms;

/// <summary>What the user says of a table that does not say it itself. Each has a flag, which messages name.</summary>
internal sealed record TableOptions
{
    /// <summary><c>--columns</c>: a heading for each column in order, in place of the file's own.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary><c>--time-unit</c>: s, ms, us or ns, for a time column that states none.</summary>
    public string? TimeUnit { get; init; }

    /// <summary><c>--sample-us</c>: the time between rows, for a table without times.</summary>
    public double? SampleUs { get; init; }

    /// <summary><c>--decimal</c>: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary><c>--sheet</c>: the sheet of a workbook.</summary>
    public string? Sheet { get; init; }
}
