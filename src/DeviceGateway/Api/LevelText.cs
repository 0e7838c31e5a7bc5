using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Api;

/// <summary>Where a table leaves an output, in words for somebody who must go and switch it off.</summary>
internal static class LevelText
{
    /// <summary>As in "20 A (the table of shot 7 reaches 45 A)".</summary>
    public static string Of(Actuator device, Table table, bool played, long? shotId = null)
    {
        double level = played ? table.LastLevel : table.FirstLevel;
        double farthest = table.Steps.Select(step => table.LevelOf(step.Code)).MaxBy(Math.Abs);
        string whose = shotId is null ? "its table" : $"the table of shot {shotId}";
        return $"{InItsUnit(device, level)} ({whose} reaches {InItsUnit(device, farthest)})";
    }

    /// <param name="device">The output's name.</param>
    /// <param name="level">Empty where it is not known.</param>
    public static string Warning(string device, string level) =>
        $"The {device} may be live{(level.Length > 0 ? $" at {level}" : "")}. Check it at the bench.";

    private static string InItsUnit(Actuator device, double level) => Invariant($"{device.CommandAt(level):0.#} {device.Unit}");
}
