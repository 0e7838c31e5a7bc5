using static System.FormattableString;

namespace Bridge.Waveforms.Tables;

/// <summary>How large a table may be. Each limit is checked before the memory is taken.</summary>
internal static class TableLimits
{
    public const int Rows = 12_000_000;
    public const int Columns = 1_000;
    public const int Values = 50_000_000;
    public const int FileBytes = 1 << 30;
    public const int PipeBytes = 128 << 20;
    public const int LineBytes = 8 << 20;
    public const int CellsInLine = 1_000_000;
    public const int UnpackedWorkbookBytes = 256 << 20;

    public static void Check(string name, long rows, long columns)
    {
        var (limit, what) = rows > Rows ? (Rows, "rows")
            : columns > Columns ? (Columns, "columns")
            : rows * columns > Values ? (Values, "values")
            : (0, "");
        if (limit > 0)
        {
            throw Exceeded(name, Invariant($"more than {limit:N0} {what}"));
        }
    }

    public static InputException Exceeded(string name, string what) =>
        new($"{name}: it has {what}, which is over the limit. Check that it is the right file, or save a shorter or coarser table.");
}
