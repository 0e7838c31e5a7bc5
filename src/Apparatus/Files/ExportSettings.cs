using System.Globalization;
using Bridge.Waveforms;
using Tomlyn.Syntax;

namespace Bridge.Apparatus.Files;

/// <summary>The two analogue outputs of a lab's own sequencer.</summary>
/// <param name="TrapChannel">The output's name, or its number on a Fastino.</param>
/// <param name="LatticeChannel">Likewise.</param>
/// <param name="MinVolts">The lowest voltage that both can put out.</param>
/// <param name="MaxVolts">The highest.</param>
/// <param name="SampleNs">The time between their updates.</param>
/// <param name="Device">The Fastino's name in ARTIQ's device database.</param>
internal sealed record ExportSettings(
    string TrapChannel, string LatticeChannel, double MinVolts, double MaxVolts, long SampleNs, string Device)
{
    public static ExportSettings Read(TomlSection table, string trapName)
    {
        double minVolts = table.Number("min_volts", Bounds.Between(-100, 100));
        double sampleNs = 1000 * table.Number("sample_us", Bounds.Between(0.001, 1e6));
        var settings = new ExportSettings(
            Channel(table, $"{trapName}_channel"),
            Channel(table, "lattice_channel"),
            minVolts,
            table.Number("max_volts", new Bounds(minVolts, 100, ExcludesMin: true)),
            Math.Abs(sampleNs - Math.Round(sampleNs)) < 1e-6
                ? (long)Math.Round(sampleNs)
                : throw table.Error("sample_us", "must be whole nanoseconds."),
            table.Has("device") ? Name(table, "device") : "fastino0");
        return settings.TrapChannel.Equals(settings.LatticeChannel, StringComparison.OrdinalIgnoreCase)
            ? throw table.Error("lattice_channel", $"is also the {trapName}'s. Give each its own output.")
            : settings;
    }

    private static string Channel(TomlSection table, string key) =>
        table.SyntaxOf(key) is IntegerValueSyntax
            ? table.Integer(key, Bounds.NonNegative).ToString(CultureInfo.InvariantCulture)
            : Name(table, key);

    // Names end up in program text and in file names.
    private static string Name(TomlSection table, string key) =>
        table.Text(key) is { Length: > 0 and <= 100 } name && !char.IsAsciiDigit(name[0])
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
            ? name
            : throw table.Error(
                key, "must be a name of letters, digits and _ that starts with a letter. Write a channel's number without quotes.");
}
