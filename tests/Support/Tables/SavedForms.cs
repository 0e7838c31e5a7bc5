using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using Bridge.Waveforms;

namespace Bridge.Testing;

/// <summary>One waveform as different people and programs save it. It uses none of the product's code.</summary>
internal sealed class SavedForms(string[][] rows, string trapHz, string depthEr)
{
    private static readonly DateTimeOffset Stamp = new(2002, 6, 21, 0, 0, 0, TimeSpan.Zero);
    private static readonly TableOptions Named = new() { Columns = ["time_us", "K_over_K0", "S"] };

    private static readonly Dictionary<string, Func<SavedForms, (byte[] Content, TableOptions? Options)>> Forms = new()
    {
        ["clean"] = w => Utf8(w.Text()),
        ["semicolons"] = w => Utf8(w.Text(";")),
        ["tabs"] = w => Utf8(w.Text("\t")),
        ["spaces"] = w => Utf8(w.Text("   ", cell: text => " " + text)),
        ["decimal commas"] = w => Utf8(w.Text(";", cell: text => text.Replace('.', ','))),
        ["decimal commas between spaces"] = w => Utf8(w.Text(" ").Replace('.', ',')),
        ["quoted decimal commas"] = w => Utf8(w.Text(cell: text => $"\"{text.Replace('.', ',')}\"")),
        ["padded"] = w => Utf8(w.Text(cell: text => $"  {text}\u00A0")),
        ["byte-order mark"] = w => Utf8("\uFEFF" + w.Text()),
        ["UTF-16"] = w => (Encoding.Unicode.GetBytes("\uFEFF" + w.Text("\t", "t [µs]|K/K0|S").ReplaceLineEndings("\r\n")), null),
        ["UTF-16 big-endian, unmarked"] = w => (Encoding.BigEndianUnicode.GetBytes(w.Text()), null),
        ["Windows code page"] = w => (Encoding.Latin1.GetBytes(w.Text(header: "Time (µs)|K/K0|S")), null),
        ["carriage returns"] = w => Utf8(w.Text().ReplaceLineEndings("\r").TrimEnd()),
        ["titles and empty rows"] = w => Utf8($"Ramp \"7, of 3 May\n,,\n{w.Text().Replace("\n", ",\n\n")}# done\nEnd of data\n"),
        ["reordered, upper case, extra column"] = w => Utf8(w.Text(header: "S|NOTE|TIME_US|K_OVER_K0", row: r => [r[2], "ok", r[0], r[1]])),
        ["milliseconds"] = w => Utf8(w.Text(header: "t (ms)|K_over_K0|S", row: r => [Shift(r[0], -3), r[1], r[2]])),
        ["seconds, typographic minus"] = w =>
            Utf8(w.Text(header: "time_s|K_over_K0|S", row: r => [Shift(r[0], -6).Replace('-', '−'), r[1], r[2]])),
        ["units on a second row"] = w => Utf8(w.Text(header: "time|K/K0|S\nns||", row: r => [Shift(r[0], 3), r[1], r[2]])),
        ["a rule under the header"] = w => Utf8(w.Text("  ", "time_us|K/K0|S\n-------|----|-")),
        ["unit by flag"] = w => (Utf8(w.Text(header: "t|K_over_K0|S")).Content, new TableOptions { TimeUnit = "us" }),
        ["savetxt"] = w =>
            Utf8(w.Text(" ", "# time [us]|K_over_K0|S", cell: text => Number(text).ToString("e18", CultureInfo.InvariantCulture))),
        ["headerless"] = w => (Utf8(w.Text(header: "")).Content, Named),
        ["a row per channel"] = w => Utf8(w.Notes + w.Channels(["time_us,", "K_over_K0,", "S,"])),
        ["a row per channel, unnamed"] = w => (Utf8(w.Channels(["", "", ""])).Content, Named),
        ["npy"] = w => (w.Npy("'<f8'", $"({w.Rows.Length}, 3)", "False"), Named),
        ["npy, a row per channel"] = w => (w.Npy("'<f8'", $"(3, {w.Rows.Length})", "True"), Named),
        ["npy with fields"] = w =>
            (w.Npy("[('time_us', '<f8'), ('K_over_K0', '<f8'), ('S', '<f8')]", $"({w.Rows.Length},)", "False"), null),
        ["npz"] = w => (w.Npz(CompressionLevel.NoCompression), null),
        ["npz, compressed"] = w => (w.Npz(CompressionLevel.Optimal), null),
        ["xlsx"] = w => (Workbook([["Notes only"]], [.. w.Text().Split('\n').Select(line => line.Split(','))]), null),
    };

    public static TheoryData<string> Names => [.. Forms.Keys];

    public static SavedForms Law { get; } = new(
        [.. File.ReadLines(Repository.Example("law.csv")).Where(line => char.IsDigit(line[0])).Select(line => line.Split(','))],
        "59.228",
        "10.6623");

    public string[][] Rows { get; } = rows;

    private string Notes => $"# trap_hz = {trapHz}\n# depth_er = {depthEr}\n";

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static byte[] Workbook(params string[][][] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"<c><v>{text}</v></c>"
            : text == "#DIV/0!" ? $"<c t=\"e\"><v>{text}</v></c>"
            : $"<c t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>";
        string EachSheet(Func<int, string> markup) => string.Concat(Enumerable.Range(1, sheets.Length).Select(markup));

        using var content = new MemoryStream();
        using (var archive = new ZipArchive(content, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = Stamp;
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }

            string names = EachSheet(n => $"<sheet name=\"Sheet{n}\" sheetId=\"{n}\" r:id=\"r{n}\"/>");
            string links = EachSheet(n => $"<Relationship Id=\"r{n}\" Type=\"{Links}/worksheet\" Target=\"worksheets/sheet{n}.xml\"/>");
            Add("xl/workbook.xml", $"<workbook xmlns=\"{Main}\" xmlns:r=\"{Links}\"><sheets>{names}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{links}</Relationships>");
            foreach (var (index, sheet) in sheets.Index())
            {
                string cells = string.Concat(sheet.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"));
                Add($"xl/worksheets/sheet{index + 1}.xml", $"<worksheet xmlns=\"{Main}\"><sheetData>{cells}</sheetData></worksheet>");
            }
        }

        return content.ToArray();
    }

    /// <summary>As np.savez writes them. An array of one value is saved as a scalar.</summary>
    public static byte[] Npz(CompressionLevel level, params (string Key, double[] Values)[] arrays)
    {
        using var content = new MemoryStream();
        using (var archive = new ZipArchive(content, ZipArchiveMode.Create))
        {
            foreach (var (key, values) in arrays)
            {
                var entry = archive.CreateEntry($"{key}.npy", level);
                entry.LastWriteTime = Stamp;
                using var stream = entry.Open();
                stream.Write(Npy("'<f8'", values.Length == 1 ? "()" : $"({values.Length},)", "False", values));
            }
        }

        return content.ToArray();
    }

    public (byte[] Content, TableOptions? Options) Save(string form) => Forms[form](this);

    private static (byte[] Content, TableOptions? Options) Utf8(string text) => (Encoding.UTF8.GetBytes(text), null);

    private static string Shift(string number, int exponent) => FormattableString.Invariant($"{number}e{exponent}");

    private string Text(
        string separator = ",",
        string header = "time_us|K_over_K0|S",
        Func<string, string>? cell = null,
        Func<string[], string[]>? row = null) =>
        $"{Notes}{header.Replace("|", separator)}\n"
        + string.Concat(
            Rows.Select(row ?? (same => same)).Select(cells => string.Join(separator, cells.Select(cell ?? (same => same))) + "\n"));

    private string Channels(string[] labels) =>
        string.Concat(labels.Select((label, index) => $"{label}{string.Join(',', Rows.Select(row => row[index]))}\n"));

    private byte[] Npz(CompressionLevel level)
    {
        double[] Column(int index) => [.. Rows.Select(row => Number(row[index]))];
        return Npz(level, ("time_us", Column(0)), ("K_over_K0", Column(1)), ("S", Column(2)), ("trap_hz", [Number(trapHz)]));
    }

    private byte[] Npy(string type, string shape, string fortranOrder) =>
        Npy(type, shape, fortranOrder, Rows.SelectMany(row => row).Select(Number));

    private static byte[] Npy(string type, string shape, string fortranOrder, IEnumerable<double> numbers)
    {
        string header = $"{{'descr': {type}, 'fortran_order': {fortranOrder}, 'shape': {shape}, }}\n";
        var values = numbers.SelectMany(BitConverter.GetBytes);
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. values];
    }
}
