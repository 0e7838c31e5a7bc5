using System.Text.RegularExpressions;
using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>The readings of an AOM: linear power against amplitude words or volts, in order of the drive.</summary>
internal sealed partial record AomTable(Points Points, double[] AllDrives, TableColumn Drive, TableColumn Power, ColumnUse[] Columns)
{
    private const string ScaleOption = $"`{nameof(AomTableOptions.DriveScale)}`";

    /// <summary>Where the sweep starts, even if the reading there is spoilt.</summary>
    public double LowestDrive => AllDrives.Where(drive => Math.Abs(drive - Points.X[0]) <= 0.1 * (Points.X[^1] - Points.X[0])).Min();

    public string PowerLabel => ColumnKinds.IsLogarithmic(Power) ? "Power (linear, 1 at 0 dB)" : ColumnChoice.AxisLabel(Power, "Power");

    public static AomTable Read(NumberTable table, bool inWords, AomTableOptions options, LeftOutRows leftOut, List<string> notes)
    {
        var filled = ColumnKinds.Filled(table).FindAll(column => !TimeColumn.Matches(column.Heading));
        var named = options.Power is null ? null : ColumnChoice.Pick(table, filled, nameof(options.Power), options.Power, notes);
        var drive = FindDrive(table, filled.FindAll(column => column != named), named is not null, options);
        var others = filled.FindAll(column => column != drive);
        var lights = others.FindAll(column => IsLight(column.Heading) && !ColumnKinds.IsError(column));
        var power = named ?? ColumnChoice.Pick(table, lights.Count == 1 ? lights : others, nameof(options.Power), null, notes);

        var (drives, driveUse) = ReadDrives(table, drive, inWords, options.DriveScale);
        var (powers, powerUse) = ReadPowers(power);
        var points = leftOut.Readings(drives, powers, _ => true).InOrderOfX();
        if (inWords && points.Count > 0 && points.X[0] < 0)
        {
            throw table.Error(points.Rows[0], "an amplitude word cannot be negative. Remove the row.");
        }

        // One mistyped drive, far beyond the rest, would squeeze them all into a corner of the curve.
        bool lastIsStray = points.Count > 3 && points.X[^1] - points.X[^2] > 3 * (points.X[^2] - points.X[0]);
        points = leftOut.Keep(points, [.. points.X.Select(x => !lastIsStray || x != points.X[^1])], Flaw.Outlier);
        return new AomTable(points, drives, drive, power, [driveUse, powerUse]);
    }

    /// <summary>What the last digit of a reading in decibels is worth at this power. It is 0 for linear readings.</summary>
    public double DecibelStepAt(double power)
    {
        double[] levels = [.. Points.Rows.Select(row => Power.Cells[row]).Where(level => double.IsFinite(level) && level != 0)];
        return ColumnKinds.IsLogarithmic(Power) && levels.Length > 0
            ? power * (Math.Pow(10, EvenClock.LastDigits(levels).Max() / PerDecade(Power)) - 1)
            : 0;
    }

    // A photodiode's voltage goes as the light's power.
    private static int PerDecade(TableColumn column) => ColumnKinds.IsLogarithmicVoltage(column) ? 20 : 10;

    private static bool IsDrive(Heading heading) => DriveName().IsMatch(heading.Name) && !LightName().IsMatch(heading.Name);

    private static bool IsLight(Heading heading) => !IsDrive(heading)
        && (LightName().IsMatch(heading.Name) || heading.Name.Contains("power", StringComparison.Ordinal)
            || heading.Unit?.Quantity is Quantity.Watts or Quantity.Recoils);

    private static TableColumn FindDrive(NumberTable table, List<TableColumn> columns, bool powerIsTaken, AomTableOptions options)
    {
        var possible = columns.FindAll(column =>
            !IsLight(column.Heading) && !ColumnKinds.IsError(column) && column.Heading.Unit?.Quantity != Quantity.Hertz);
        if (!powerIsTaken && possible.Count > 1 && !columns.Exists(column => IsLight(column.Heading)) && !IsDrive(possible[^1].Heading))
        {
            // With nothing headed as light, the last column is kept for it.
            possible.RemoveAt(possible.Count - 1);
        }

        var counters = possible.FindAll(ColumnKinds.IsCounter);
        var values = possible.FindAll(column => !counters.Contains(column));
        if ((values.Find(column => IsDrive(column.Heading)) ?? counters.Find(column => IsDrive(column.Heading))) is { } named)
        {
            return named;
        }

        var whole = values.FindAll(column => column.Heading.UnitText is null && IsWhole(column.Cells));
        if (whole.Count > 1 && whole[0] == values[0] && whole.Count(column => IsOrdered(column.Cells)) > 1)
        {
            throw table.Error(
                $"{whole[0].Label} and {whole[1].Label} could both be the drive. "
                + $"Say which with {NumberTable.ColumnsOption}, writing word or drive for it and _ for the other.");
        }

        if (values.Count > 0 || counters.Count == 0)
        {
            return values.FirstOrDefault() ?? throw table.Missing("the drive", "drive,power");
        }

        // With a scale, the user says that the drive rose by so much from row to row.
        return options.DriveScale is not null && counters.Count == 1
            ? counters[0]
            : throw table.Error(
                $"{counters[0].Label} only counts the rows, and no other is the drive. Add the drive's column. If it is the drive "
                + $"after all, name it with {NumberTable.ColumnsOption} word,power, or give {ScaleOption}.");
    }

    private static bool IsWhole(double[] cells) => cells.All(cell => double.IsInteger(cell) || !double.IsFinite(cell));

    private static bool IsOrdered(double[] cells) =>
        cells.Zip(cells.Skip(1), (one, next) => next.CompareTo(one)).Distinct().ToList() is [not 0];

    private static (double[] Drives, ColumnUse Use) ReadDrives(NumberTable table, TableColumn column, bool inWords, double? scale)
    {
        string unit = inWords ? "words" : "volts";
        var use = ColumnUse.Of("drive", column);
        bool isLogarithmic = ColumnKinds.IsLogarithmic(column);
        if (scale is { } factor)
        {
            // The RF power goes as the square of the amplitude, so 20 dB make ten times the amplitude.
            double[] linear = isLogarithmic ? Array.ConvertAll(column.Cells, level => Math.Pow(10, level / 20)) : column.Cells;
            string remark = $"{Readable.Number(factor, 6)} {unit} {(isLogarithmic ? "at 0 dB" : "for each unit")}";
            return (Array.ConvertAll(linear, value => value * factor), use with { Remark = remark });
        }

        if (!inWords && column.Heading.Unit is { Quantity: Quantity.Volts } volts)
        {
            return (volts.Convert([.. column.Cells]), use);
        }

        if (inWords && column.Heading.UnitText is null && !isLogarithmic && IsWhole(column.Cells) && column.Cells.Max() > 100)
        {
            return (column.Cells, use with { Unit = unit });
        }

        throw table.Error(
            $"the lattice is driven by {(inWords ? "amplitude words" : "a voltage")}, which {column.Label} does not appear to hold. "
            + $"Pass {ScaleOption} with the {unit} {(isLogarithmic ? "at 0 dB" : "for each of its units")}.");
    }

    private static (double[] Powers, ColumnUse Use) ReadPowers(TableColumn column)
    {
        var use = ColumnUse.Of("power", column);
        if (!ColumnKinds.IsLogarithmic(column))
        {
            return (column.Cells, use);
        }

        int perDecade = PerDecade(column);
        double Linear(double level) => Math.Abs(level) > 1e3 ? double.PositiveInfinity : Math.Pow(10, level / perDecade);
        use = use with { Unit = use.Unit ?? "dB", Remark = $"made linear as 10^(x/{perDecade})" };
        return (Array.ConvertAll(column.Cells, Linear), use);
    }

    [GeneratedRegex("word|drive|^amp$|amplitude|^rf|asf|dac|dds|control|ctrl|setpoint|command")]
    private static partial Regex DriveName();

    [GeneratedRegex("depth|optical|light|photodiode|^pd|intensity|efficiency|diffracted")]
    private static partial Regex LightName();
}
