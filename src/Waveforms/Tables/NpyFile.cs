using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>NumPy's .npy: a 1D or 2D array of real numbers, or a 1D array with named fields. Nothing is ever unpickled.</summary>
internal static partial class NpyFile
{
    public const string PlaceName = "index";

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NumberTable Read(Stream stream, string name, TableOptions options) =>
        TryRead(stream, name, options) ?? throw new InputException(
            $"{name}: this is not a 1D or 2D array of real numbers. Save one, as np.save(file, np.column_stack([t, K, S])) does.");

    /// <summary>Null for an array of anything else.</summary>
    public static NumberTable? TryRead(Stream stream, string name, TableOptions options)
    {
        var header = HeaderPattern().Match(ReadHeader(stream, name));
        if (!header.Success || (header.Groups["name"].Success && header.Groups["size"].Captures.Count > 1))
        {
            return null;
        }

        string[] Captured(string group) => [.. header.Groups[group].Captures.Select(capture => capture.Value)];
        string[] types = Captured("type"), names = Captured("name");
        long[] shape = [.. Captured("size").Select(size => long.Parse(size, CultureInfo.InvariantCulture))];
        var (rows, width) = (shape.FirstOrDefault(1), shape.Length > 1 ? shape[1] : types.Length);
        bool byColumn = header.Groups["fortran"].Value == "True" && shape.Length > 1;
        if (shape.Length > 1 && TransposedRows.AreChannels(rows, width, options))
        {
            (rows, width, byColumn) = (width, rows, !byColumn);
        }

        TableLimits.Check(name, rows, width);
        long bytes = rows * Enumerable.Range(0, (int)width).Sum(column => types[column % types.Length][^1] - '0');
        if (bytes == 0 || bytes != stream.Length - stream.Position)
        {
            throw new InputException($"{name}: the array is empty, or its size is not the one in its header. Save it again.");
        }

        var headings = TableBuilder.Headings(names.Length > 0 ? names : [.. Enumerable.Repeat("", (int)width)], options, name);
        double[][] columns = ReadColumns(stream, types, (int)rows, (int)width, byColumn);
        return new NumberTable(
            name, (int)rows, [.. columns.Select((cells, index) => ToColumn(index, headings[index], cells))], PlaceName, row => row);
    }

    private static string ReadHeader(Stream stream, string name)
    {
        const int LongestHeader = 1 << 16;
        byte[] start = new byte[12];
        stream.ReadExactly(start);
        bool firstVersion = start[6] == 1;
        uint length = firstVersion
            ? BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8));
        byte[] header = length <= LongestHeader ? new byte[length] : throw TableLimits.Exceeded(name, "a header of more than 64 KiB");
        stream.Position = firstVersion ? 10 : 12;
        stream.ReadExactly(header);
        return (start[6] < 3 ? Encoding.Latin1 : Encoding.UTF8).GetString(header);
    }

    private static double[][] ReadColumns(Stream stream, string[] types, int rows, int width, bool byColumn)
    {
        double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[rows])];
        Span<byte> buffer = stackalloc byte[8];
        for (int index = 0; index < rows * width; index++)
        {
            var (row, column) = byColumn ? (index % rows, index / rows) : (index / width, index % width);
            string type = types[column % types.Length];
            var item = buffer[..(type[^1] - '0')];
            buffer.Clear();
            stream.ReadExactly(item);
            if (type[0] == '>')
            {
                item.Reverse();
            }

            int unusedBits = 64 - (8 * item.Length);
            columns[column][row] = type[1] switch
            {
                'u' => BinaryPrimitives.ReadUInt64LittleEndian(buffer),
                'i' => BinaryPrimitives.ReadInt64LittleEndian(buffer) << unusedBits >> unusedBits,
                _ when item.Length == 2 => (double)BinaryPrimitives.ReadHalfLittleEndian(item),
                _ => item.Length == 8 ? BinaryPrimitives.ReadDoubleLittleEndian(item) : BinaryPrimitives.ReadSingleLittleEndian(item),
            };
        }

        return columns;
    }

    private static TableColumn ToColumn(int index, Heading heading, double[] cells)
    {
        int bad = Array.FindIndex(cells, cell => !double.IsFinite(cell));
        return new TableColumn(
            index + 1, heading, cells, bad < 0 ? null : new BadCell(bad, cells[bad].ToString(CultureInfo.InvariantCulture)));
    }

    [GeneratedRegex("""
        ^\{'descr':\ (?: '(?<type>[<>|](?:f[248]|[iu][1248]))'
            | \[ (?: \('(?<name>[^']*)',\ '(?<type>[<>|](?:f[248]|[iu][1248]))'\) (?:,\ )? )+ \] ),
        \ 'fortran_order':\ (?<fortran>True|False),
        \ 'shape':\ \( (?: (?<size>[0-9]{1,15}) L?, (?:\ (?<size>[0-9]{1,15}) L?)? )? \)
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex HeaderPattern();
}
