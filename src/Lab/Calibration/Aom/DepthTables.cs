using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms;

namespace Bridge.Lab.Calibration;

/// <summary>Turns a smooth curve of power into a table of depths that the gateway can invert.</summary>
internal static class DepthTables
{
    private const int Intervals = 96;

    public static DepthTable From(AomSweep sweep, Points kept, SmoothCurve smooth, double rise, List<string> notes)
    {
        double lowest = sweep.LowestDrive;
        double[] grid = [.. Enumerable.Range(0, Intervals + 1).Select(step => double.Lerp(lowest, kept.X[^1], (double)step / Intervals))];
        double highest = grid.Max(smooth.At);
        if (sweep.Bottom is { } bottom)
        {
            throw sweep.Error(
                $"{sweep.PowerLabel} is clipped at {Readable.Number(bottom.Level, 6)}, which hides the dark level that a table starts "
                + "from. Measure it again with the detector's offset in range.");
        }

        if (sweep.IsScaledByPeak && sweep.HidesPeak(kept, highest, smooth.Uncertainty))
        {
            throw sweep.Error(
                $"{sweep.PowerLabel} is clipped, which hides the power that {AomCalibration.PeakOption} stands for. Measure it again "
                + $"with less light, or remove the clipped rows and give the depth at the highest power left.{sweep.LeftOut.Account}");
        }

        double dip = smooth.At(lowest) - grid.TakeWhile(drive => smooth.At(drive) < highest).Append(lowest).Min(smooth.At);
        if (dip > Math.Max(0.02 * rise, 4 * smooth.Uncertainty))
        {
            throw sweep.Error($"{sweep.PowerLabel} falls before it rises. Remove the rows below the drive at which it is darkest.");
        }

        // A spline follows the noise at its end. Power does not fall with the drive, so a higher start is pooled with what follows.
        double[] powers = Array.ConvertAll(grid, smooth.At);
        double start = Enumerable.Range(1, Array.IndexOf(powers, highest) + 1).Min(count => powers.Take(count).Average());
        double dark = DarkLevel(sweep, start, rise, notes);
        double erPerUnit = sweep.ErPerUnit(highest - dark) ?? throw sweep.Error(
            $"{sweep.PowerLabel} is not in recoil energies, and a table needs depths. "
            + $"Pass {AomCalibration.PeakOption} with the depth at its highest power.");
        return Tabulate(grid, smooth, dark, erPerUnit, sweep.InWords);
    }

    private static double DarkLevel(AomSweep sweep, double first, double rise, List<string> notes)
    {
        if (first < 0.01 * rise)
        {
            return first;
        }

        if (sweep.LowestDrive == 0)
        {
            notes.Add($"The power at zero drive, {Readable.Number(first)}, is taken for the detector's offset and subtracted.");
            return first;
        }

        if (!sweep.InWords)
        {
            throw sweep.Error(
                "the light is already on at the lowest drive, so the table cannot turn it off. Measure down to where it is dark.");
        }

        notes.Add(
            $"Nothing was measured below word {Readable.Number(sweep.LowestDrive, 5)}, so the table runs straight from there to zero.");
        return 0;
    }

    // Keeps the points that rise, and stops where the curve has come within its uncertainty of the top: no more drive than is of use.
    private static DepthTable Tabulate(double[] grid, SmoothCurve smooth, double dark, double erPerUnit, bool inWords)
    {
        List<double> drives = [inWords ? 0 : TomlEditor.Round(grid[0], 6)];
        List<double> depths = [0];
        double enough = grid.Max(smooth.At) - smooth.Uncertainty;
        double least = 1e-6 * (enough - dark) * erPerUnit;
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
