using Bridge.Numerics.Fitting;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>Hertz against amperes, in order of the current.</summary>
/// <param name="Points">The readings.</param>
/// <param name="ErrorsHz">The stated uncertainty of each row of the table, or null if it states none.</param>
/// <param name="Columns">Where they came from.</param>
internal sealed record TrapTable(Points Points, double[]? ErrorsHz, ColumnUse[] Columns)
{
    public static TrapTable Read(NumberTable table, LeftOutRows leftOut, List<string> notes)
    {
        var filled = ColumnKinds.Filled(table);
        var errors = filled.FindAll(ColumnKinds.IsError);
        var measured = filled.FindAll(column => !errors.Contains(column));
        var current = Only(table, measured, Quantity.Amperes, "a current in A");
        var frequency = Only(table, measured, Quantity.Hertz, "a frequency in Hz");
        double[] amps = Converted(current);
        double[] hertz = Converted(frequency);
        var points = leftOut.Readings(amps, hertz, _ => true).InOrderOfX();
        if (points.X.Count(value => value < 0) > points.Count / 4)
        {
            throw table.Error(points.Rows[0], $"{current.Label} must be above 0 for there to be a trap. Give its size, without the sign.");
        }

        points = leftOut.Keep(points, [.. points.X.Zip(points.Y, (x, y) => x > 0 && y > 0)], Flaw.Outlier);
        ColumnUse[] columns = [ColumnUse.Of("current", current), ColumnUse.Of("frequency", frequency)];

        // An error with no unit of its own belongs to the column before it.
        var ofFrequency = errors.FindAll(column => column.Heading.Unit?.Quantity == Quantity.Hertz
            || (column.Heading.Unit?.Quantity is null or Quantity.Fraction && column.Number == frequency.Number + 1));
        foreach (var unused in errors.Where(column => ofFrequency.Count != 1 || column != ofFrequency[0]))
        {
            notes.Add($"The errors in {unused.Label} are not used. Weights come from one column of errors of the frequency.");
        }

        if (ofFrequency is not [var error])
        {
            return new TrapTable(points, null, columns);
        }

        double factor = (error.Heading.Unit ?? frequency.Heading.Unit!).Factor;
        bool isRelative = error.Heading.Unit?.Quantity == Quantity.Fraction;
        double[] errorsHz = [.. error.Cells.Select((cell, row) => cell * factor * (isRelative ? hertz[row] : 1))];
        points = leftOut.Keep(points, [.. points.Rows.Select(row => errorsHz[row] is > 0 and < 1e20)], Flaw.Missing);
        var use = ColumnUse.Of("error", error) with { Remark = "weights the fit" };
        return new TrapTable(points, errorsHz, [.. columns, use with { Unit = use.Unit ?? frequency.Heading.UnitText }]);
    }

    private static double[] Converted(TableColumn column) => column.Heading.Unit!.Convert([.. column.Cells]);

    private static TableColumn Only(NumberTable table, List<TableColumn> columns, Quantity quantity, string what) =>
        table.Find(
            what, heading => heading.Unit?.Quantity == quantity && columns.Exists(column => ReferenceEquals(column.Heading, heading)))
        ?? throw table.Missing(what, "current_A,trap_Hz");
}
