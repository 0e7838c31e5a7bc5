using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus.Lattice;

/// <summary>Reads the one calibration that a <c>[lattice]</c> table gives.</summary>
internal static class DepthCurveReader
{
    // No generator goes this far, so a straight-line calibration is never what ends the range.
    private const double LineSpanVolts = 100;

    public static DepthCurve Read(TomlSection table)
    {
        string[] kinds = ["saturation_word", "calibration_words", "calibration_volts", "depth_er_per_volt"];
        return kinds.Where(table.Has).ToArray() switch
        {
            ["calibration_words"] => ReadPoints(table, "calibration_words", DriveUnit.Word, Bounds.NonNegative),
            ["calibration_volts"] => ReadPoints(table, "calibration_volts", DriveUnit.Volts, Bounds.Any),
            ["depth_er_per_volt"] => ReadLine(table),
            [var first, var second, ..] => throw table.Error(second, $"is a second calibration beside {first}. Keep one."),
            [] when !table.Has("saturation_depth_er") => throw table.Error($"has no calibration. Add one of {string.Join(", ", kinds)}."),
            _ => new SineSquaredCurve(
                table.Number("saturation_word", Bounds.AtLeast(1)), table.Number("saturation_depth_er", Bounds.Positive)),
        };
    }

    private static TabulatedCurve ReadLine(TomlSection table)
    {
        double slope = table.Number("depth_er_per_volt", new Bounds(0, 1e6, ExcludesMin: true));
        double offset = table.OptionalNumber("offset_volts", Bounds.Between(-LineSpanVolts, LineSpanVolts)) ?? 0;
        return new TabulatedCurve(DriveUnit.Volts, [offset, offset + LineSpanVolts], [0, slope * LineSpanVolts]);
    }

    private static TabulatedCurve ReadPoints(TomlSection table, string key, DriveUnit unit, Bounds bounds)
    {
        double[] drives = Rising(table, key, bounds), depths = Rising(table, "calibration_depths_er", Bounds.NonNegative);
        return drives.Length == depths.Length
            ? new TabulatedCurve(unit, drives, depths)
            : throw table.Error(key, $"has {drives.Length} values, and calibration_depths_er has {depths.Length}. Give as many of each.");
    }

    private static double[] Rising(TomlSection table, string key, Bounds bounds)
    {
        double[] values = table.Numbers(key, bounds);
        for (int index = 1; index < values.Length; index++)
        {
            if (values[index] <= values[index - 1])
            {
                string place = Invariant($"value {index + 1} is {values[index]} after {values[index - 1]}");
                throw table.Error(key, $"must rise, but {place}. 'becbridge calibrate' makes a rising table from measured points.");
            }
        }

        return values.Length >= 2 ? values : throw table.Error(key, "needs at least two values. Add more.");
    }
}
