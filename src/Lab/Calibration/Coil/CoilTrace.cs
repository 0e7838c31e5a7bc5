using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>The readings of a step's trace, with the time in microseconds.</summary>
/// <param name="Points">Those in the window that was asked for.</param>
/// <param name="Signal">Their column.</param>
/// <param name="AmpsPerUnit">The signal's scale, if it is known.</param>
/// <param name="Columns">Where the time and the signal came from.</param>
internal sealed record CoilTrace(Points Points, TableColumn Signal, double? AmpsPerUnit, ColumnUse[] Columns)
{
    private const int FewestPoints = 30;

    public static CoilTrace Read(NumberTable table, CoilTraceOptions options, LeftOutRows leftOut, List<string> notes)
    {
        // No choice of column or unit would help, so the user is not asked for one first.
        if (table.RowCount < FewestPoints)
        {
            throw TooShort(table, table.RowCount, "Record more.");
        }

        var times = TimeColumns(table, options.Table);
        var signal = ColumnChoice.Pick(table, [.. ColumnKinds.Filled(table).Except(times)], nameof(options.Signal), options.Signal, notes);
        if (ColumnKinds.IsLogarithmic(signal))
        {
            throw table.Error($"{signal.Label} is in decibels, and a step needs a linear signal. Save it in volts or amperes.");
        }

        // Where each channel has its own times, they stand to its left.
        var time = times.FindLast(column => column.Number < signal.Number) ?? times.FirstOrDefault();
        var (timeUs, timeUse) = ReadTimes(table, time, options.Table);
        var points = leftOut.Readings(timeUs, signal.Cells, row => !(timeUs[row] < options.FromUs || timeUs[row] > options.ToUs));
        TimeColumn.RequireRising(table, points.X, index => points.Rows[index]);
        if (points.Count < FewestPoints)
        {
            string remedy = options.FromUs is null && options.ToUs is null
                ? "Record more."
                : $"Record more, or widen `{nameof(options.FromUs)}` and `{nameof(options.ToUs)}`.";
            throw TooShort(table, points.Count, remedy + leftOut.Account);
        }

        double? statedScale = signal.Heading.Unit is { Quantity: Quantity.Amperes } unit ? unit.Factor : null;
        if (options.AmpsPerUnit is { } given && statedScale is not null && given != statedScale)
        {
            notes.Add($"{signal.Label} is a current already, but `{nameof(options.AmpsPerUnit)}` was given, and sets its scale.");
        }

        double? ampsPerUnit = options.AmpsPerUnit ?? statedScale;
        string? scale = ampsPerUnit is { } amps ? $"{Readable.Number(amps, 6)} A for each unit" : null;
        return new CoilTrace(points, signal, ampsPerUnit, [timeUse, ColumnUse.Of("signal", signal) with { Remark = scale }]);
    }

    private static InputException TooShort(NumberTable table, int points, string remedy) =>
        table.Error($"the trace is too short: a fit needs {FewestPoints} points, and there are {points}. {remedy}");

    private static List<TableColumn> TimeColumns(NumberTable table, TableOptions options)
    {
        var filled = ColumnKinds.Filled(table);
        var times = filled.FindAll(column => TimeColumn.Matches(column.Heading));
        if (times.Count > 0)
        {
            return times.DistinctBy(column => column.Heading.Text).Count() == 1 ? times : [TimeColumn.Find(table)!];
        }

        if (options.SampleUs is not null || table.Clock is not null || filled.Count < 2)
        {
            return [];
        }

        // Scopes call the time X. Under any other name it is the first column, once the user has said that there is one.
        var first = filled.Find(column => column.Heading.Name is "x" or "xaxis" or "xvalue");
        if (options.TimeUnit is not null && (first is null || ColumnKinds.IsCounter(first)))
        {
            first = filled.SkipLast(1).FirstOrDefault(column => !ColumnKinds.IsCounter(column)) ?? first;
        }

        return first is null ? [] : [first];
    }

    private static (double[] TimeUs, ColumnUse Use) ReadTimes(NumberTable table, TableColumn? column, TableOptions options)
    {
        if (TimeColumn.ClockFor(table, column, options, "time_s,signal") is { } clock)
        {
            string source = options.SampleUs is null ? "as the header states" : $"from `{nameof(options.SampleUs)}`";
            string remark = $"a row every {Readable.Number(clock.IntervalUs, 6)} µs, {source}";
            return (clock.TimesUs(table.RowCount), new ColumnUse("time", null, "", "us", remark));
        }

        var unit = TimeColumn.UnitOf(table, column!, options);
        var use = ColumnUse.Of("time", column!) with { Unit = column!.Heading.Unit is null ? options.TimeUnit : column.Heading.UnitText };
        double[] times = [.. column.Cells];
        int[] rows = [.. Enumerable.Range(0, times.Length).Where(row => double.IsFinite(times[row]))];
        if (EvenClock.Behind(Array.ConvertAll(rows, row => (double)row), Array.ConvertAll(rows, row => times[row])) is { } even)
        {
            foreach (var (index, row) in rows.Index())
            {
                times[row] = even[index];
            }

            double intervalUs = unit.Factor * (even[^1] - even[0]) / (rows[^1] - rows[0]);
            use = use with { Remark = $"rounded in the file, and taken as an even clock of {Readable.Number(intervalUs, 4)} µs" };
        }

        return (unit.Convert(times), use);
    }
}
