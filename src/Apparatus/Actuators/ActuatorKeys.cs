using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Actuators;

/// <summary>Reads the keys that the tables of all actuators have.</summary>
internal static class ActuatorKeys
{
    public static readonly Bounds TimeConstantUs = new(0, 1e7, ExcludesMin: true);

    public static string Driver(TomlSection table) => table.Text("driver");

    public static Uri Link(TomlSection table) => Link(table, "serial", "tcp", "mqtt", "mqtts");

    public static int Channel(TomlSection table) => table.OptionalInteger("channel", Bounds.AtLeast(1)) ?? 1;

    public static double SampleUs(TomlSection table) => table.Number("sample_us", Bounds.Between(0.001, 1e6));

    public static double DelayUs(TomlSection table) => table.OptionalNumber("delay_us", Bounds.Between(0, 1e4)) ?? 0;

    // A link that holds a password by mistake is never quoted back.
    public static Uri Link(TomlSection table, params string[] schemes)
    {
        string text = table.Text("link").Trim();
        if (!Uri.TryCreate(text, UriKind.Absolute, out var link) || !schemes.Contains(link.Scheme))
        {
            throw table.Error(
                "link", $"is not a link. Start it with one of {string.Join(", ", schemes.Select(scheme => $"{scheme}://"))}.");
        }

        if (link.UserInfo.Length > 0)
        {
            throw table.Error("link", "holds credentials, but this file is journalled and shown to clients. Name them under [mqtt].");
        }

        try
        {
            LinkAddress.Parse(text);
            return link;
        }
        catch (InputException error)
        {
            throw table.Error("link", $"is refused: {error.Message}");
        }
    }
}
