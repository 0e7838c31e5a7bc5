using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>The first rows of a table, from which its layout is told.</summary>
internal sealed record TableHead(List<HeadRow> Rows, bool IsWholeTable)
{
    public static TableHead Read(RowSource source)
    {
        const int EnoughDataRows = 200, MostRows = 10_000, MostCharacters = 2 * TableLimits.LineBytes;
        List<HeadRow> rows = [];
        source.Rewind();
        for (int dataRows = 0, characters = 0; source.Next();)
        {
            if (dataRows >= EnoughDataRows || rows.Count >= MostRows || characters > MostCharacters)
            {
                return new TableHead(rows, IsWholeTable: false);
            }

            string[] cells = new string[source.Count];
            for (int index = 0; index < cells.Length; index++)
            {
                cells[index] = source.Cell(index).ToString();
            }

            rows.Add(
                new HeadRow(source.Line, source.Text.ToString(), cells, Array.ConvertAll(cells, cell => NumberText.LooksNumeric(cell))));
            dataRows += rows[^1].Numbers > 0 ? 1 : 0;
            characters += source.Text.Length;
        }

        return new TableHead(rows, IsWholeTable: true);
    }
}

/// <summary>A row that is not empty. A comment has text but no cells.</summary>
internal sealed record HeadRow(int Line, string Text, string[] Cells, bool[] Numeric)
{
    public int Numbers { get; } = Numeric.AsSpan().Count(true);

    public bool IsComment => Cells.Length == 0;

    public bool IsLoneNumber => Numeric is [true];

    public string Cell(int index) => index < Cells.Length ? Cells[index] : "";

    public bool HasNumberAt(int index) => index < Cells.Length && Numeric[index];
}
