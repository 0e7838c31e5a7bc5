using System.IO.Compression;
using System.Text;
using Bridge.Waveforms.Tables;
using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tests.Tables;

public sealed class TableReaderTests
{
    [Theory]
    [InlineData("X,CH1,Start,Increment,\r\nSequence,Volt,-2.0e-03,5.0e-06,\r\n0,1.5e-02,\r\n1,-2.5e-02,\r\n", "CH1 [Volt]", -2000, -1995)]
    [InlineData("x-axis,1\nsecond,Volt\n-5.00E-06,+15.0E-03\n+250.00E-09,-25.0E-03\n", "1 [Volt]", -5, 0.25)]
    [InlineData(
        "Record Length,2.0e+00,,  0.000,  0.01500,\nHorizontal Units,s,,  0.002,  -0.025,\n"
        + "Source,CH2,,0.004,1,\nVertical Units,V,,0.006,1,\n,,,0.008,1,", "CH2 [V]", 0, 2000)]
    [InlineData("#A pulse\n#     time [ns]     Re(E) [V/cm]\n  5.0E-01  1.5D-02\n  1.5E+00 -2.5D-02\n", "Re(E) [V/cm]", 0.0005, 0.0015)]
    [InlineData("Model,DSO 9\nPoints,2\n\nTime (ms),Channel A (V)\n1,0.015 # start\n2,–0.025\n", "Channel A (V)", 1000, 2000)]
    public void Scope_and_solver_exports_give_their_times_and_values(string text, string heading, double firstUs, double secondUs)
    {
        var table = Read(text);

        Assert.Equal([firstUs, secondUs], TimeColumn.ReadUs(table, new TableOptions(), "")[..2]);
        Assert.Equal((2, heading), (table.Columns.Count, table.Columns[1].Heading.Text));
        Assert.Equal([0.015, -0.025], table.Values(table.Columns[1])[..2]);
    }

    [Theory]
    [InlineData("# amp,,850,1064\n0,0,0,0\n1,1,0.5,0.25", "amp||850|1064", 2, 0.25)]
    [InlineData("V\t%\n0.1\t0\n0.2\t99.5", "V|%", 2, 99.5)]
    [InlineData("U (V),\n0.5,\n1.5,", "U (V)", 2, 1.5)]
    [InlineData("0, 0\n1, 40\n2, 8191", "|", 3, 8191)]
    [InlineData("0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,-4.9e-11", "", 18, -4.9e-11)]
    [InlineData("a;b\n0,5;1\n1;1.234,5", "a|b", 2, 1234.5)]
    [InlineData("a,b\n0.5,1\n1,\"1,234\"", "a|b", 2, 1234)]
    [InlineData("a\tb\n0,5\t1\n1\t1 234,5", "a|b", 2, 1234.5)]
    [InlineData("word,\"power\n(mW)\"\n0,1\n1,2", "word|power (mW)", 2, 2)]
    [InlineData("\"time\r\n(us)\";\"field\r\n(A)\"\r\n0;1\r\n1;2,5", "time (us)|field (A)", 2, 2.5)]
    [InlineData("\"A title\na,b\n0,1\n1,2\n# 3\" coil", "a|b", 2, 2)]
    public void Calibrations_and_pulses_keep_their_columns(string text, string headings, int rows, double last)
    {
        var table = Read(text);

        Assert.Equal(headings, string.Join('|', table.Columns.Select(column => column.Heading.Text)));
        Assert.Equal((rows, last), (table.RowCount, table.Values(table.Columns[^1])[^1]));
    }

    [Theory]
    [InlineData('.', 1500)]
    [InlineData(',', 1.5)]
    public void The_decimal_flag_settles_an_ambiguous_number(char mark, double value) =>
        Assert.Equal(value, Read("a;b\n1;1,500", new TableOptions { DecimalMark = mark }).Columns[1].Cells[0]);

    [Theory]
    [InlineData("(32)", "(16)")]
    [InlineData("32-", "16-")]
    public void First_rows_with_an_accountants_minus_are_reported_and_not_taken_for_titles(string first, string second)
    {
        var table = Read($"t,b\n{first},1\n{second},2\n0,3\n16,4\n32,5");

        var refusal = Assert.Throws<InputException>(() => table.Values(table.Columns[0]));

        Assert.StartsWith($"t, line 2: column 't' is '{first}'", refusal.Message);
    }

    [Fact]
    public void An_array_of_half_precision_is_read()
    {
        byte[] header = [.. "{'descr': '<f2', 'fortran_order': False, 'shape': (2,), }"u8];
        byte[] file = [.. NpyFile.Magic, 1, 0, (byte)header.Length, 0, .. header, 0x00, 0x3E, 0x00, 0xC0];

        Assert.Equal([1.5, -2], TableReader.Read(new MemoryStream(file), "t").Columns[0].Cells);
    }

    [Fact]
    public void A_workbook_with_two_tables_needs_a_sheet_named()
    {
        byte[] workbook = SavedForms.Workbook([["1", "2"]], [["3", "4,5"]]);

        Assert.Contains("(Sheet1, Sheet2). Choose one with `Sheet`", Refusal(new MemoryStream(workbook)));
        Assert.Equal([4.5], TableReader.Read(new MemoryStream(workbook), "t", new TableOptions { Sheet = "sheet2" }).Columns[1].Cells);
    }

    [Fact]
    public void A_workbooks_row_of_errors_is_not_taken_for_an_empty_one()
    {
        var table = TableReader.Read(new MemoryStream(SavedForms.Workbook([["1", "2"], ["#DIV/0!", "#DIV/0!"], ["3", "4"]])), "t");

        Assert.StartsWith("t, row 2: column 1 is '#N/A'", Assert.Throws<InputException>(() => table.Values(table.Columns[0])).Message);
    }

    [Fact]
    public void A_stream_that_cannot_seek_is_read()
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            packer.Write("1,2\n3,4"u8);
        }

        packed.Position = 0;
        Assert.Equal([2, 4], TableReader.Read(new GZipStream(packed, CompressionMode.Decompress), "t").Columns[1].Cells);
    }

    [Theory]
    [InlineData("1\n", TableLimits.Rows + 1, "more than 12,000,000 rows")]
    [InlineData("1,", TableLimits.LineBytes, "more than 8 MiB in one line")]
    [InlineData("1,", TableLimits.CellsInLine + 1, "more than a million values")]
    [InlineData("1,1,1,1,1,1,1,1,1,1\n", (TableLimits.Values / 10) + 1, "more than 50,000,000 values")]
    [InlineData("\u007FELF\u0002\0", 10, "binary file")]
    public void What_is_past_a_limit_is_refused(string piece, int repeats, string expected)
    {
        byte[] content = new byte[piece.Length * repeats];
        for (int index = 0; index < content.Length; index++)
        {
            content[index] = (byte)piece[index % piece.Length];
        }

        Assert.Contains(expected, Refusal(new MemoryStream(content)));
    }

    [Fact]
    public void A_workbook_that_swells_is_refused_before_it_is_unpacked() =>
        Assert.Contains("100 times its size", Refusal(new MemoryStream(SavedForms.Workbook([[new string('x', 17 << 20)]]))));

    private static NumberTable Read(string text, TableOptions? options = null) =>
        TableReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "t", options);

    private static string Refusal(Stream content) => Assert.Throws<InputException>(() => TableReader.Read(content, "t")).Message;
}
