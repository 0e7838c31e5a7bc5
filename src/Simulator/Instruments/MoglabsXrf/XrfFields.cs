using System.Globalization;
using static System.FormattableString;

namespace Bridge.Simulator.Instruments.MoglabsXrf;

/// <summary>The comma-separated fields of a request, read in turn.</summary>
internal sealed class XrfFields(string line)
{
    private const double WordsPerMhz = 4294967296.0 / 1000;
    private const int LongestUs = (1 << 20) - 1;

    private readonly string[] _fields = line.Split(',', StringSplitOptions.TrimEntries);
    private int _next;

    public bool HasMore => _next < _fields.Length;

    public static double Megahertz(uint word) => word / WordsPerMhz;

    public static double Dbm(int word) => 24 + (20 * Math.Log10(Math.Max(word, 0.01) / 4096));

    public string Word() =>
        HasMore && _fields[_next].Length > 0 ? _fields[_next++].ToUpperInvariant() : throw new RejectionException($"Argument {_next} missing");

    public int Integer() =>
        int.TryParse(Word(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value) ? value : throw Unparsable();

    public bool Switch() => Word() switch
    {
        "ON" or "1" => true,
        "OFF" or "0" => false,
        _ => throw Unparsable(),
    };

    public uint Frequency()
    {
        double megahertz = Quantity() switch
        {
            (double word, "0X") => word / WordsPerMhz,
            (double value, "") => value > 1e6 ? value / 1e6 : value,
            (double value, "MHZ") => value,
            (double value, "KHZ") => value / 1e3,
            (double value, "HZ") => value / 1e6,
            (_, string unit) => throw UnknownUnit(unit),
        };
        return megahertz < 20 - 1e-6 ? throw new RejectionException("Minimum frequency is 20.0 MHz")
            : megahertz > 400 + 1e-6 ? throw new RejectionException("Maximum frequency is 400.0 MHz")
            : (uint)Math.Round(megahertz * WordsPerMhz);
    }

    /// <summary>The amplitude word. A bare number is in dBm, so "0" is not silence.</summary>
    public int Power()
    {
        static double FromDbm(double dbm) => Math.Round(4096 * Math.Pow(10, (dbm - 24) / 20));
        double word = Quantity() switch
        {
            (double raw, "0X") => raw,
            (double value, "" or "DBM" or "DB") => FromDbm(value),
            (double value, "MW") => FromDbm(10 * Math.Log10(value)),
            (double value, "W") => FromDbm(30 + (10 * Math.Log10(value))),
            (_, string unit) => throw UnknownUnit(unit),
        };
        return word is >= 0 and <= 0x3FFF ? (int)word : throw Unparsable();
    }

    public int Phase() => Quantity() switch
    {
        (double raw, "0X") => raw <= 0xFFFF ? (int)raw : throw Unparsable(),
        (double value, "" or "DEG") => (int)Math.Round(value % 360 / 360 * 65536) & 0xFFFF,
        (double value, "RAD") => (int)Math.Round(value % Math.Tau / Math.Tau * 65536) & 0xFFFF,
        (_, string unit) => throw UnknownUnit(unit),
    };

    public int DurationUs() => CheckDuration(Math.Round(Quantity() switch
    {
        (double value, "" or "US" or "0X") => value,
        (double value, "NS") => value / 1e3,
        (double value, "MS") => value * 1e3,
        (double value, "S") => value * 1e6,
        (_, string unit) => throw UnknownUnit(unit),
    }));

    public static int CheckDuration(double microseconds) => microseconds switch
    {
        0 => throw new RejectionException("Duration rounds to 0"),
        < 0 => throw new RejectionException("Minimum SIF table duration is 1us"),
        > LongestUs => throw new RejectionException(Invariant($"Maximum table entry duration is {LongestUs / 1e6:0.00}s")),
        _ => (int)microseconds,
    };

    /// <summary>The error for the field that was read last.</summary>
    public RejectionException Unparsable() => new($"Failed to parse argument {_next - 1}: \"{_fields[_next - 1]}\"");

    private static RejectionException UnknownUnit(string unit) => new($"Unknown units '{unit}'");

    private (double Value, string Unit) Quantity()
    {
        string field = Word();
        if (field.StartsWith("0X", StringComparison.Ordinal))
        {
            return uint.TryParse(field.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint raw)
                ? (raw, "0X")
                : throw new RejectionException("Invalid hex string");
        }

        int end = field.AsSpan().LastIndexOfAnyExceptInRange('A', 'Z') + 1;
        return double.TryParse(field.AsSpan(0, end), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? (value, field[end..])
            : throw Unparsable();
    }
}
