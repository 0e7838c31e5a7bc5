using System.IO.Compression;
using static System.FormattableString;

namespace Bridge.Waveforms.Tables.Sources;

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
    public const int UnpackedBytes = 256 << 20;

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

    // The archive reader never unpacks more than an entry declares, so the declared sizes can be trusted.
    public static void CheckUnpacked(string name, ZipArchive archive)
    {
        const int SmallPart = 16 << 20;
        const int HighestRatio = 100;
        if (archive.Entries.Sum(entry => Math.Abs((double)entry.Length)) > UnpackedBytes)
        {
            throw Exceeded(name, $"more than {UnpackedBytes >> 20} MiB when unpacked");
        }

        if (archive.Entries.Any(entry => entry.Length > SmallPart && entry.Length > HighestRatio * entry.CompressedLength))
        {
            throw Exceeded(name, $"a part that unpacks to more than {HighestRatio} times its size");
        }
    }

    public static InputException Exceeded(string name, string what) =>
        new($"{name}: it has {what}, which is over the limit. Check that it is the right file, or save a shorter or coarser table.");
}
