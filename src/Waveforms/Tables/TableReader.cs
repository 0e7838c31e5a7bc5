using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>
/// The one reader of waveforms, calibrations and traces: text as people save it, .npy, .npz and .xlsx. Content tells which.
/// </summary>
internal static class TableReader
{
    public static NumberTable Read(string path, TableOptions? options = null)
    {
        using var stream = InputFile.Open(path);
        return Read(stream, path, options);
    }

    public static NumberTable Read(Stream stream, string name, TableOptions? options = null)
    {
        options ??= new TableOptions();
        options.Check();
        try
        {
            using var copy = stream.CanSeek ? null : Spool(stream, name);
            return ReadSeekable(copy ?? stream, name, options);
        }
        catch (IOException error)
        {
            throw new InputException($"{name}: cannot be read ({error.Message}). Check that the file is whole.", error);
        }
    }

    private static NumberTable ReadSeekable(Stream stream, string name, TableOptions options)
    {
        if (stream.Length > TableLimits.FileBytes)
        {
            throw TableLimits.Exceeded(name, $"more than {TableLimits.FileBytes >> 20} MiB");
        }

        byte[] start = new byte[4096];
        stream.Position = 0;
        Array.Resize(ref start, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        stream.Position = 0;
        if (start.AsSpan().StartsWith(NpyFile.Magic))
        {
            return NpyFile.Read(stream, name, options);
        }

        if (start is [(byte)'P', (byte)'K', 3, 4, ..] && NpzFile.TryRead(stream, name, options) is { } arrays)
        {
            return arrays;
        }

        if (UnreadFormat(start) is { } advice)
        {
            throw new InputException($"{name}: {advice}");
        }

        using RowSource rows = start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => WorkbookRows.Open(stream, name, options.Sheet),
            _ => new DelimitedRows(new TextLines(stream, name, start), name, options.DecimalMark),
        };
        return TableBuilder.Build(rows, name, options);
    }

    private static string? UnreadFormat(ReadOnlySpan<byte> start) => start switch
    {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "this is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.",
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "this is an HDF5 file. Save its columns as CSV, or with np.savez.",
        _ when start.StartsWith("TDSm"u8) => "this is a LabVIEW .tdms file. Save it as .lvm or CSV.",
        _ when start.StartsWith("MATLAB 5.0 MAT-file"u8) || start.StartsWith("MATLAB 7.3 MAT-file"u8) =>
            "this is a MATLAB .mat file. Save its columns as CSV, with their units in their names: "
            + "writetable(table(t(:), b(:), 'VariableNames', {'time_us', 'field_A'}), 'data.csv').",
        _ => null,
    };

    // A pipe can be read only once, and the reader needs several passes.
    private static FileStream Spool(Stream pipe, string name)
    {
        var copy = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        byte[] block = new byte[1 << 16];
        for (int count; (count = pipe.Read(block)) > 0;)
        {
            copy.Write(block, 0, count);
            if (copy.Position > TableLimits.PipeBytes)
            {
                copy.Dispose();
                throw new InputException(
                    $"{name}: more than {TableLimits.PipeBytes >> 20} MiB came through a pipe. Save the table as a file.");
            }
        }

        return copy;
    }
}
