namespace Bridge.Waveforms.Tables.Sources;

/// <summary>Rows of trimmed text cells, without empty rows. It can be read again from the start.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>What messages call a row.</summary>
    public abstract string PlaceName { get; }

    /// <summary>No row has a higher <see cref="Line"/>.</summary>
    public abstract int LastLine { get; }

    /// <summary>The current row's number in the file, from 1.</summary>
    public abstract int Line { get; }

    /// <summary>The cells up to the last that is not empty. A comment has none.</summary>
    public abstract int Count { get; }

    public abstract ReadOnlySpan<char> Text { get; }

    /// <summary>Whether a missing value would move the later ones left, as between spaces.</summary>
    public virtual bool CellsCanShift => false;

    /// <summary>Whether the file looks like one from a locale with decimal commas.</summary>
    public virtual bool SuggestsDecimalComma => false;

    /// <summary>Empty beyond <see cref="Count"/>.</summary>
    public abstract ReadOnlySpan<char> Cell(int index);

    public abstract bool Next();

    public abstract void Rewind();

    public virtual void Dispose()
    {
    }

    protected static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart("\" \t") is (['#' or '%', ..] or ['/', '/', ..]) and var text && !NumberText.IsSpreadsheetError(text);
}
