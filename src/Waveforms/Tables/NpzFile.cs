using System.Globalization;
using System.IO.Compression;
using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>NumPy's .npz. Each array gives columns under its name, and a single number is a note, as <c>trap_hz</c> may be.</summary>
internal static class NpzFile
{
    private const string Extension = ".npy";

    /// <summary>Null for an archive of anything else.</summary>
    public static NumberTable? TryRead(Stream stream, string name, TableOptions options)
    {
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            bool isNumPy = archive.Entries.Count > 0
                && archive.Entries.All(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal));
            return isNumPy ? Read(archive, name, options) : null;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or ArgumentException)
        {
            throw new InputException($"{name}: the archive is damaged ({error.Message}). Save it again, or save the table as CSV.", error);
        }
        finally
        {
            stream.Position = 0;
        }
    }

    private static NumberTable Read(ZipArchive archive, string name, TableOptions options)
    {
        TableLimits.Check(name, 1, archive.Entries.Count);
        TableLimits.CheckUnpacked(name, archive);
        List<(string Key, NumberTable Table)> arrays = [];
        foreach (var entry in archive.Entries)
        {
            string key = entry.FullName[..^Extension.Length];
            using var content = Unpack(entry, name);
            if (NpyFile.TryRead(content, $"{name}, array {Spelling.Quote(key)}", new TableOptions()) is { } array)
            {
                arrays.Add((key, array));
                TableLimits.Check(name, arrays.Max(each => each.Table.RowCount), arrays.Sum(each => each.Table.Columns.Count));
            }
        }

        if (arrays.Count == 0)
        {
            throw new InputException($"{name}: it holds no array of real numbers. Save it as np.savez(file, time_us=t, field_A=b) does.");
        }

        // A much shorter array holds settings, and is no part of the table.
        int rows = arrays.Max(array => array.Table.RowCount);
        var kept = arrays.FindAll(array => 2 * array.Table.RowCount > rows);
        if (kept.Exists(array => array.Table.RowCount != rows))
        {
            string lengths = string.Join(", ", kept.Take(12).Select(array => $"{Spelling.Quote(array.Key)} has {array.Table.RowCount}"));
            throw new InputException($"{name}: its arrays differ in length: {lengths}. Save one value of each for every row.");
        }

        var headings = TableBuilder.Headings([.. kept.SelectMany(array => Names(array.Key, array.Table))], options, name);
        var columns = kept.SelectMany(array => array.Table.Columns)
            .Select((column, index) => column with { Number = index + 1, Heading = headings[index] });
        var notes = arrays.Where(array => array.Table is { RowCount: 1, Columns.Count: 1 }).Select(array => new TableNote(
            $"array {Spelling.Quote(array.Key)}",
            array.Key.ToLowerInvariant(),
            array.Table.Columns[0].Cells[0].ToString(CultureInfo.InvariantCulture)));
        return new NumberTable(name, rows, [.. columns], NpyFile.PlaceName, row => row) { Notes = [.. notes] };
    }

    // NumPy calls an array that was given no name arr_0, arr_1 and so on.
    private static IEnumerable<string> Names(string key, NumberTable array) =>
        array.Columns is [{ Heading.Text: "" }] && !key.StartsWith("arr_", StringComparison.Ordinal)
            ? [key]
            : array.Columns.Select(column => column.Heading.Text);

    private static MemoryStream Unpack(ZipArchiveEntry entry, string name)
    {
        byte[] content = new byte[entry.Length];
        using var packed = entry.Open();
        packed.ReadExactly(content);

        // The archive reader does not compare the checksum itself.
        return System.IO.Hashing.Crc32.HashToUInt32(content) == entry.Crc32
            ? new MemoryStream(content)
            : throw new InputException($"{name}: the archive is damaged in {Spelling.Quote(entry.FullName)}. Save or copy it again.");
    }
}
