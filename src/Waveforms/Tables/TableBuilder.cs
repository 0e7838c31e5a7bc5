using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Waveforms.Tables;

/// <summary>Turns rows of cells into columns of numbers. No row that holds a number is ever passed over.</summary>
internal sealed class TableBuilder(RowSource source, string name, TableLayout layout)
{
    private const int MostNotes = 10_000;
    private const string MarkOption = $"`{nameof(TableOptions.DecimalMark)}`";

    private readonly List<TableNote> _notes = [];

    public static NumberTable Build(RowSource source, string name, TableOptions options)
    {
        var head = TableHead.Read(source);
        var layout = TableLayout.Find(head, name);
        using var turned = TransposedRows.From(head, layout, options);
        var builder = turned is null ? new TableBuilder(source, name, layout) : new TableBuilder(turned, name, turned.Layout);
        foreach (var row in head.Rows.Where(row => turned is null ? row.Line < layout.FirstLine : !turned.Contains(row)))
        {
            builder.AddNote(row.Text, $"{source.PlaceName} {row.Line}");
        }

        return builder.ReadRows(options);
    }

    /// <summary>The file's headings, or those of the options in their place.</summary>
    public static Heading[] Headings(string[] own, TableOptions options, string name)
    {
        if (options.Columns is { } given && given.Count != own.Length)
        {
            throw new InputException(
                $"{name}: it has {own.Length} column(s), but {NumberTable.ColumnsOption} names {given.Count}. "
                + $"Name each, with _ for those to skip. If its commas are decimal marks, pass {MarkOption} comma.");
        }

        return Heading.ParseAll(options.Columns ?? own);
    }

    private NumberTable ReadRows(TableOptions options)
    {
        int capacity = source.LastLine - layout.FirstLine + 1;
        TableLimits.Check(name, capacity, layout.Headings.Length);
        var headings = Headings(layout.Headings[layout.SettingColumns..], options, name);
        char mark = options.DecimalMark ?? layout.DecimalMark ?? FindDecimalMark();
        double[][] columns = Array.ConvertAll(headings, _ => GC.AllocateUninitializedArray<double>(capacity));
        var firstBad = new BadCell?[columns.Length];
        int[] lines = GC.AllocateUninitializedArray<int>(capacity);
        int rows = 0;
        InputException? textAmongRows = null;

        for (source.Rewind(); NextRow();)
        {
            if (!HoldsNumber())
            {
                // Text is a footer if no numbers follow it.
                textAmongRows ??= Error($"{Spelling.Quote(source.Text)} interrupts the numbers. Remove it, or start it with #.");
                continue;
            }

            if ((textAmongRows ?? FindMisfit(rows < capacity)) is { } refusal)
            {
                throw refusal;
            }

            for (int column = 0; column < columns.Length; column++)
            {
                var cell = source.Cell(layout.SettingColumns + column);
                if (!NumberText.TryParse(cell, mark, out columns[column][rows]))
                {
                    columns[column][rows] = NumberText.NotFinite(cell);
                    firstBad[column] ??= new BadCell(rows, cell.ToString());
                }
            }

            lines[rows++] = source.Line;
        }

        for (int column = 0; column < columns.Length; column++)
        {
            Array.Resize(ref columns[column], rows);
        }

        for (int row = 0; layout.CountedSeconds is var (start, increment) && row < rows; row++)
        {
            columns[0][row] = start + (columns[0][row] * increment);
        }

        TableColumn[] read = [.. headings.Select((heading, index) => new TableColumn(index + 1, heading, columns[index], firstBad[index]))];
        return new NumberTable(name, rows, read, source.PlaceName, row => lines[row])
        {
            Notes = _notes,
            DecimalMark = mark,
            Clock = layout.Clock,
        };
    }

    private bool NextRow()
    {
        while (source.Next())
        {
            if (source.Line >= layout.FirstLine && source.Count > 0)
            {
                return true;
            }

            if (source.Line >= layout.FirstLine)
            {
                AddNote(source.Text, $"{source.PlaceName} {source.Line}");
            }
        }

        return false;
    }

    // A digit is enough: a row that is garbled in every cell is still a row.
    private bool HoldsNumber()
    {
        for (int index = 0; index < source.Count; index++)
        {
            var cell = source.Cell(index);
            if (cell is [>= '0' and <= '9', ..] or ['-' or '+', >= '0' and <= '9', ..] || NumberText.LooksNumeric(cell))
            {
                return true;
            }
        }

        return false;
    }

    private InputException? FindMisfit(bool hasRoom) =>
        !hasRoom ? Error("the file grew while it was read. Try again when it is complete.")
        : source.Count > layout.Headings.Length || (source.CellsCanShift && source.Count < layout.Headings.Length)
            ? Error(
                $"this row has {source.Count} values where the table has {layout.Headings.Length} columns. "
                + "Correct it, and check for stray separators.")
            : null;

    // The first number that only one mark explains settles it for the file.
    private char FindDecimalMark()
    {
        InputException? doubt = null;
        for (source.Rewind(); source.Next();)
        {
            for (int index = layout.SettingColumns; source.Line >= layout.FirstLine && index < source.Count; index++)
            {
                var cell = source.Cell(index);
                if (cell.ContainsAny('.', ',') && NumberText.MarkShownBy(cell) is { } mark)
                {
                    return mark;
                }

                bool markInDoubt = cell.Contains(',') || (source.SuggestsDecimalComma && cell.Contains('.'));
                if (doubt is null && markInDoubt && NumberText.LooksNumeric(cell))
                {
                    doubt = Error(
                        $"{Spelling.Quote(cell)} could have a decimal mark or a thousands separator. "
                        + $"Pass {MarkOption} point or {MarkOption} comma.");
                }
            }
        }

        return doubt is null ? '.' : throw doubt;
    }

    private void AddNote(ReadOnlySpan<char> text, string place)
    {
        if (_notes.Count < MostNotes && TableNote.Parse(text, place) is { } note)
        {
            _notes.Add(note);
        }
    }

    private InputException Error(string message) => new($"{name}, {source.PlaceName} {source.Line}: {message}");
}
