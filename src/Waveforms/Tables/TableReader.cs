using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>
/// The one reader of waveforms, calibrations and traces: text as people save it, .npy and .xlsx. Content tells which, not the name.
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

        using RowSource rows = start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => WorkbookRows.Open(stream, name, options.Sheet),
            [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                throw new InputException($"{name}: this is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."),
            _ => new DelimitedRows(new TextLines(stream, name, start), name, options.DecimalMark),
        };
        return TableBuilder.Build(rows, name, options);
    }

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
