using System.Globalization;

namespace Bridge.Lab.Common;

/// <summary>Numbers as a person would write them, alike in every locale.</summary>
internal static class Readable
{
    /// <summary>Rounded to significant digits: 0.871, 1500, 1.65e-3.</summary>
    public static string Number(double value, int digits = 3)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : "n/a";
        }

        var invariant = CultureInfo.InvariantCulture;
        string scientific = value.ToString($"0.{new string('#', digits - 1)}e0", invariant);
        return Math.Abs(value) is >= 0.01 and < 1e6 ? double.Parse(scientific, invariant).ToString(invariant) : scientific;
    }
}
