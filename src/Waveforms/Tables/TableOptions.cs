namespace Bridge.Waveforms;

/// <summary>What the user says of a table that does not say it itself. Each has a flag, which messages name.</summary>
internal sealed record TableOptions
{
    /// <summary><c>--columns</c>: a heading for each column in order, in place of the file's own.</summary>
    public IReadOnlyList<string>? Columns { get; init; }
}
