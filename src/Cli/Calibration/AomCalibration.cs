using Bridge.Cli.Reports;
using Bridge.DeviceGateway.Configuration;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Cli.Calibration;

/// <summary>What the user says of a table of power against drive.</summary>
internal sealed record AomTableOptions
{
    public string? Power { get; init; }

    /// <summary>"sine", "table", or null for the sin² law where it fits as well as a table.</summary>
    public string? Model { get; init; }

    public double? DriveScale { get; init; }

    public double? PeakDepthEr { get; init; }
}

/// <summary>The lattice's depth against its drive: the sin² law, or a smooth table that rises strictly.</summary>
internal static class AomCalibration
{
    private const int FewestPoints = 6, MostPoints = 100_000, TableIntervals = 96;

    private static readonly string[] CurveKeys =
    [
        "saturation_word", "saturation_depth_er",
        "calibration_words", "calibration_volts", DepthTable.DepthKey, "depth_er_per_volt", "offset_volts",
    ];

    public static Findings Run(NumberTable table, LatticeSettings lattice, AomTableOptions options)
    {
        static bool IsLight(Heading heading) =>
            heading.Name is "power" or "depth" || heading.Unit?.Quantity is Quantity.Watts or Quantity.Recoils;
        var driveColumn = table.Columns.FirstOrDefault(column => column.Heading.Text != "_" && !IsLight(column.Heading))
            ?? throw table.Missing("the drive", "drive,power");
        var powerColumn = ColumnChoice.Pick(table, driveColumn, "--power", options.Power);
        bool inWords = lattice.Curve.Unit == DriveUnit.Word;
        double[] drives = ReadDrives(table, driveColumn, inWords, options.DriveScale), powers = table.Values(powerColumn);
        Array.Sort(drives, powers);

        List<string> warnings = [];
        int count = UnclippedCount(powers, warnings);
        (drives, powers) = (drives[..count], powers[..count]);
        if (drives.Distinct().Count() < FewestPoints || count > MostPoints)
        {
            throw table.Error(
                $"it has {drives.Distinct().Count()} usable drive levels. Measure from {FewestPoints} to {MostPoints} points.");
        }

        var smooth = new SmoothCurve(drives, powers);
        var data = new FittedData(
            inWords ? "Amplitude word" : "Drive (V)", ColumnChoice.AxisLabel(powerColumn, "Power"), drives, powers, smooth.At);
        double[] grid =
            [.. Enumerable.Range(0, TableIntervals + 1).Select(step => double.Lerp(drives[0], drives[^1], (double)step / TableIntervals))];
        double rise = grid.Max(smooth.At) - smooth.At(drives[0]);
        if (!(rise > 5 * smooth.Rms && rise > 1e-6 * powers.Max(Math.Abs)))
        {
            throw table.Error(
                $"{powerColumn.Label} does not rise with {driveColumn.Label} above its noise. Put the drive first, and check --power.");
        }

        bool inRecoils = powerColumn.Heading.Unit?.Quantity == Quantity.Recoils;
        double? ErPerUnit(double dark) => options.PeakDepthEr / (grid.Max(smooth.At) - dark) ?? (inRecoils ? 1 : null);
        if (options.Model == "sine" && !inWords)
        {
            throw table.Error("the sin² law is for an amplitude word, and this lattice is driven by a voltage. Use --model table.");
        }

        if (inWords && options.Model != "table")
        {
            var law = SineLaw(data, smooth, rise, lattice, ErPerUnit, warnings);
            if (options.Model == "sine" || (law.ChangesAnything && law.Warnings.Count == warnings.Count))
            {
                return law;
            }
        }

        double dark = DarkLevel(table, data, rise, inWords, warnings);
        double erPerUnit = ErPerUnit(dark) ?? throw table.Error(
            $"{powerColumn.Label} is not in recoil energies, and a table needs depths. "
            + "Pass --peak-depth-er with the depth at its highest power.");
        var curve = Tabulate(grid, smooth, dark, erPerUnit, inWords);
        if (curve.DepthsEr[^1] < lattice.MaxDepthEr)
        {
            warnings.Add(
                $"The table ends at {Readable.Number(curve.DepthsEr[^1])} recoil energies, below max_depth_er. "
                + "Deeper ramps will be refused.");
        }

        string[] superseded = [.. CurveKeys.Except([curve.DriveKey, DepthTable.DepthKey])];
        return new Findings("lattice", data, []) { Curve = curve, Warnings = warnings, Superseded = superseded };
    }

    private static double[] ReadDrives(NumberTable table, TableColumn column, bool inWords, double? scale)
    {
        double[] values = table.Values(column);
        double[] drives = scale is { } factor ? Array.ConvertAll(values, value => value * factor)
            : !inWords && column.Heading.Unit is { Quantity: Quantity.Volts } volts ? volts.Convert(values)
            : inWords && column.Heading.UnitText is null && values.All(double.IsInteger) && values.Max() > 100 ? values
            : throw table.Error(
                $"the lattice is driven by {(inWords ? "amplitude words" : "a voltage")}, which {column.Label} does not appear to hold. "
                + $"Pass --drive-scale with the {(inWords ? "words" : "volts")} for each of its units.");
        return inWords && Array.FindIndex(drives, drive => drive < 0) is >= 0 and int row
            ? throw table.Error(row, "an amplitude word cannot be negative. Remove the row.")
            : drives;
    }

    // A detector at the end of its range, or a program that pads its table, repeats one value exactly.
    private static int UnclippedCount(double[] powers, List<string> warnings)
    {
        int first = Array.IndexOf(powers, powers.Max());
        if (powers.Skip(first).TakeWhile(power => power == powers[first]).Count() < 4)
        {
            return powers.Length;
        }

        warnings.Add(
            $"The power sticks at exactly {Readable.Number(powers[first])}, "
            + $"so the last {powers.Length - first} points are taken as clipped and left out.");
        return first;
    }

    private static Findings SineLaw(
        FittedData data, SmoothCurve smooth, double rise, LatticeSettings lattice, Func<double, double?> erPerUnit, List<string> warnings)
    {
        const string Further = "Measure closer to saturation, or use --model table.";
        double top = data.X[^1], peak = data.X.MaxBy(smooth.At) / top;
        var fit = CurveFit.Run(
            p => x => p[0] + (p[1] * Math.Pow(Math.Sin(Math.PI / 2 * x / p[2]), 2)),
            [.. data.X.Select(drive => drive / top)],
            [.. data.Y.Select(power => power / rise)],
            [data.Y[0] / rise, 1, peak],
            [data.Y[0] / rise, 2, 2 * peak]);
        var previous = lattice.Curve as SineSquaredCurve;
        var word = new Estimate("saturation_word", previous?.SaturationWord, top * Math.Abs(fit.Parameters[2]), top * fit.Uncertainty(2))
            .UnlessVague(Further);
        var depth = erPerUnit(rise * fit.Parameters[0]) * rise is { } scale
            ? new Estimate("saturation_depth_er", previous?.SaturationDepthEr, scale * fit.Parameters[1], scale * fit.Uncertainty(1))
                .UnlessVague(Further)
            : Estimate.Unknown("saturation_depth_er", previous?.SaturationDepthEr, "powers do not give a depth. Pass --peak-depth-er.");

        // The law cannot replace a table without both of its figures.
        word = word.Unless(previous is null && !depth.IsFixed, depth.Doubt ?? "");
        depth = depth.Unless(!word.IsFixed, word.Doubt ?? "");
        bool misses = fit.Rms * rise > Math.Max(smooth.Rms * (1.05 + (2 / Math.Sqrt(data.X.Length))), 1e-3 * rise);
        return new Findings("lattice", data with { Curve = drive => rise * fit.Curve(drive / top) }, [word, depth])
        {
            Superseded = word.IsFixed ? CurveKeys[2..] : [],
            Warnings = misses
                ? [.. warnings, $"The sin² law misses by {Readable.Number(100 * fit.Rms, 2)}% of the peak. --model table fits better."]
                : warnings,
        };
    }

    private static double DarkLevel(NumberTable table, FittedData data, double rise, bool inWords, List<string> warnings)
    {
        double first = data.Curve(data.X[0]);
        if (first < 0.01 * rise)
        {
            return first;
        }

        if (data.X[0] != 0 && !inWords)
        {
            throw table.Error(
                "the light is already on at the lowest drive, so the table cannot turn it off. Measure down to where it is dark.");
        }

        warnings.Add(data.X[0] == 0
            ? $"The power at zero drive, {Readable.Number(first)}, is taken for the detector's offset and subtracted."
            : $"Nothing was measured below word {Readable.Number(data.X[0], 5)}, so the table runs straight from there to zero.");
        return data.X[0] == 0 ? first : 0;
    }

    // Keeps the points that rise, and stops where the curve has come within its uncertainty of the top: no more drive than is of use.
    private static DepthTable Tabulate(double[] grid, SmoothCurve smooth, double dark, double erPerUnit, bool inWords)
    {
        List<double> drives = [inWords ? 0 : TomlEditor.Round(grid[0], 6)], depths = [0];
        double enough = grid.Max(smooth.At) - smooth.Uncertainty, least = 1e-6 * (enough - dark) * erPerUnit;
        int top = Array.FindIndex(grid, drive => smooth.At(drive) >= enough);
        foreach (double drive in grid.Take(top + 1).Select(drive => TomlEditor.Round(drive, 6)))
        {
            double depth = TomlEditor.Round((smooth.At(drive) - dark) * erPerUnit, 6);
            if (drive > drives[^1] && depth > depths[^1] + least)
            {
                drives.Add(drive);
                depths.Add(depth);
            }
        }

        return new DepthTable(
            inWords ? "calibration_words" : "calibration_volts", [.. drives], [.. depths], smooth.Uncertainty * erPerUnit);
    }
}
