using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Bridge.Waveforms.Tables.Sources;

/// <summary>The rows of one sheet of an .xlsx workbook.</summary>
internal sealed class WorkbookRows : ListedRows
{
    private readonly IExcelDataReader _reader;
    private readonly string _name;
    private int _sheet;

    private WorkbookRows(IExcelDataReader reader, string name) => (_reader, _name) = (reader, name);

    public override string PlaceName => "row";

    public override int LastLine => _reader.RowCount;

    public static RowSource Open(Stream stream, string name, string? sheet) => Guard(name, () =>
    {
        CheckUnpackedSize(stream, name);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var rows = new WorkbookRows(
            ExcelReaderFactory.CreateOpenXmlReader(stream, new ExcelReaderConfiguration { LeaveOpen = true }), name);
        rows._sheet = rows.ChooseSheet(sheet);
        return rows;
    });

    public override void Rewind()
    {
        base.Rewind();
        Guard(_name, () =>
        {
            _reader.Reset();
            return Enumerable.Range(0, _sheet).All(_ => _reader.NextResult());
        });
        if ((long)_reader.RowCount * _reader.FieldCount > TableLimits.Values)
        {
            throw TableLimits.Exceeded(_name, $"{_reader.RowCount} rows of {_reader.FieldCount} cells");
        }
    }

    public override void Dispose()
    {
        _reader.Dispose();
        base.Dispose();
    }

    protected override string[]? ReadRow(int index) =>
        Guard<string[]?>(_name, () => _reader.Read() ? [.. Enumerable.Range(0, _reader.FieldCount).Select(TextOf)] : null);

    // Without a decimal mark, a numeric cell agrees with whichever mark the sheet's text cells use.
    private string TextOf(int column) => _reader.GetValue(column) switch
    {
        double number when double.IsFinite(number) => NumberText.WithoutMark(number),
        null => _reader.GetCellError(column) is null ? "" : "#N/A",
        var other => Convert.ToString(other, CultureInfo.InvariantCulture)!.Trim(),
    };

    private static void CheckUnpackedSize(Stream stream, string name)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.GetEntry("xl/workbook.xml") is null)
        {
            throw new InputException($"{name}: this archive is not an .xlsx workbook. Unpack it, or save the table as .xlsx, .npz or CSV.");
        }

        TableLimits.CheckUnpacked(name, archive);
        stream.Position = 0;
    }

    // The library reports a damaged workbook by whichever exception it happens to meet.
    private static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException($"{name}: the workbook is damaged ({error.Message}). Save it again, or save the sheet as CSV.", error);
        }
    }

    private int ChooseSheet(string? wanted)
    {
        List<string> all = [], filled = [];
        do
        {
            all.Add(_reader.Name);
            if (wanted is null && _reader.ResultsCount > 1 && _reader.VisibleState == "visible" && HoldsNumbers())
            {
                filled.Add(_reader.Name);
            }
        }
        while (_reader.NextResult());

        if (filled.Count > 1)
        {
            throw new InputException(
                $"{_name}: several sheets hold numbers ({string.Join(", ", filled)}). Choose one with `{nameof(TableOptions.Sheet)}`.");
        }

        string chosen = wanted ?? filled.FirstOrDefault(all[0]);
        return all.FindIndex(sheet => sheet.Equals(chosen, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
            ? index
            : throw new InputException($"{_name}: it has no sheet {Spelling.Quote(chosen)}. {Spelling.Suggest(chosen, all)}");
    }

    private bool HoldsNumbers()
    {
        const int RowsToTry = 200;
        for (int row = 0; row < RowsToTry && ReadRow(row) is { } cells; row++)
        {
            if (cells.Count(cell => NumberText.LooksNumeric(cell)) > 1)
            {
                return true;
            }
        }

        return false;
    }
}
