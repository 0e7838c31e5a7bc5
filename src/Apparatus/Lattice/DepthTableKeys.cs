using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus.Lattice;

/// <summary>Reads a curve that the apparatus file gives as measured points.</summary>
internal static class DepthTableKeys
{
    public const string Depths = "calibration_depths_er";

    public static TabulatedCurve Read(TomlSection table, string drivesKey, Bounds bounds)
    {
        double[] drives = Rising(table, drivesKey, bounds);
        double[] depths = Rising(table, Depths, Bounds.NonNegative);
        return drives.Length == depths.Length
            ? new TabulatedCurve(drives, depths)
            : throw table.Error(drivesKey, $"has {drives.Length} values, and {Depths} has {depths.Length}. Give as many of each.");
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
