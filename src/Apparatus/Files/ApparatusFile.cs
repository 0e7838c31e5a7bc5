using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Files;
using Bridge.Waveforms;

namespace Bridge.Apparatus;

/// <summary>Reads apparatus files.</summary>
public static class ApparatusFile
{
    private static readonly Bounds TimeoutS = new(0, 86_400, ExcludesMin: true);

    /// <summary>Reads a file, and checks that its instruments can do what it asks of them.</summary>
    /// <exception cref="InputException">It is refused. The message names the line, the key and the remedy.</exception>
    public static ApparatusSettings Load(string path)
    {
        var file = TomlFile.Load(path);
        string fullPath = Path.GetFullPath(path);
        return Read(file, Path.GetDirectoryName(fullPath) ?? ".") with { FilePath = fullPath };
    }

    /// <summary>Reads a file's text, as <see cref="Load"/> does.</summary>
    /// <param name="text">The TOML.</param>
    /// <param name="name">What messages call it.</param>
    public static ApparatusSettings Parse(string text, string name) => Read(TomlFile.Parse(text, name));

    /// <summary>Reads a parsed file, whose relative paths start from <paramref name="folder"/>.</summary>
    internal static ApparatusSettings Read(TomlFile file, string folder = ".")
    {
        var trap = CoilTable.Read(file.Table("coil"));
        var lattice = LatticeTable.Read(file.Table("lattice"));
        var apparatus = new ApparatusSettings(trap, lattice, ReadShot(file.Table("shot")))
        {
            Name = file.Name,
            Toml = file.Text,
            Interlock = file.OptionalTable("interlock") is { } interlock ? ReadInterlock(interlock) : null,
            Export = file.OptionalTable("export") is { } export ? ExportSettings.Read(export, trap.Name) : null,
            Mqtt = file.OptionalTable("mqtt") is { } mqtt ? ReadMqtt(mqtt, folder) : new(),
        };
        file.RejectUnknownKeys();
        Wiring.Of(apparatus, (table, key, complaint) => file.Table(table).Error(key, complaint));
        return apparatus;
    }

    private static ShotSettings ReadShot(TomlSection table)
    {
        var defaults = new ShotSettings();
        var stretchMs = new Bounds(0, ShotSettings.LongestMs, ExcludesMin: true);
        return new ShotSettings
        {
            ExternalTrigger = table.Choice("trigger", "software", "external") == "external",
            RisingEdge = table.Choice("trigger_edge", "rising", "falling") == "rising",
            TriggerTimeoutS = table.OptionalNumber("trigger_timeout_s", TimeoutS) ?? defaults.TriggerTimeoutS,
            HoldMs = table.OptionalNumber("hold_ms", Bounds.Between(0, ShotSettings.LongestMs)) ?? defaults.HoldMs,
            End = Enum.Parse<ShotEnding>(table.OptionalChoice("end", "return", "release", "hold") ?? "return", ignoreCase: true),
            ReturnMs = table.OptionalNumber("return_ms", stretchMs) ?? defaults.ReturnMs,
            ReleaseMs = table.OptionalNumber("release_ms", stretchMs) ?? defaults.ReleaseMs,
            HoldTimeoutS = table.OptionalNumber("hold_timeout_s", TimeoutS) ?? defaults.HoldTimeoutS,
            SilenceS = table.OptionalNumber("silence_s", Bounds.Between(0.1, 60)) ?? defaults.SilenceS,
        };
    }

    private static InterlockSettings ReadInterlock(TomlSection table) => new(
        ActuatorKeys.Link(table, "mqtt", "mqtts"),
        table.OptionalText("closed") ?? "closed",
        table.OptionalNumber("timeout_s", TimeoutS) ?? 3);

    private static MqttSettings ReadMqtt(TomlSection table, string folder)
    {
        if (table.Keys.Contains("password"))
        {
            throw table.Error(
                "password", "cannot stand in this file, which is journalled and shown to clients. Use password_file or password_env.");
        }

        string? PathAt(string key) => table.OptionalText(key) is { } path ? Path.GetFullPath(Path.Combine(folder, path)) : null;
        var mqtt = new MqttSettings
        {
            Username = table.OptionalText("username"),
            PasswordFile = PathAt("password_file"),
            PasswordEnv = table.OptionalText("password_env"),
            CaFile = PathAt("ca_file"),
        };
        return mqtt switch
        {
            { PasswordFile: not null, PasswordEnv: not null } => throw table.Error("has both password_file and password_env. Keep one."),
            { Username: null } when (mqtt.PasswordFile ?? mqtt.PasswordEnv) is not null =>
                throw table.Error("has a password but no username. Add it."),
            _ => mqtt,
        };
    }
}
