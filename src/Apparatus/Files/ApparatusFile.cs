using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus;

/// <summary>Reads apparatus files.</summary>
internal static class ApparatusFile
{
    /// <summary>The longest hold, return or release. It keeps every count of samples far from overflow.</summary>
    public const double LongestMs = 60_000;

    private static readonly Bounds SampleUs = Bounds.Between(0.001, 1e6);
    private static readonly Bounds DelayUs = Bounds.Between(0, 1e4);
    private static readonly Bounds TimeConstantUs = new(0, 1e7, ExcludesMin: true);
    private static readonly Bounds TimeoutS = new(0, 86_400, ExcludesMin: true);

    public static Apparatus Load(string path) => Read(TomlFile.Load(path), Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");

    public static Apparatus Parse(string text, string name) => Read(TomlFile.Parse(text, name));

    /// <summary>Reads a parsed file, whose relative paths start from <paramref name="folder"/>.</summary>
    public static Apparatus Read(TomlFile file, string folder = ".")
    {
        var apparatus = new Apparatus
        {
            Name = file.Name,
            Toml = file.Text,
            Coil = ReadCoil(file.Table("coil")),
            Lattice = ReadLattice(file.Table("lattice")),
            Shot = ReadShot(file.Table("shot")),
            Interlock = file.OptionalTable("interlock") is { } interlock ? ReadInterlock(interlock) : null,
            Export = file.OptionalTable("export") is { } export ? ExportSettings.Read(export) : null,
            Mqtt = file.OptionalTable("mqtt") is { } mqtt ? ReadMqtt(mqtt, folder) : new(),
        };
        file.RejectUnknownKeys();
        Wiring.Of(apparatus, (table, key, complaint) => file.Table(table).Error(key, complaint));
        return apparatus;
    }

    private static CoilSettings ReadCoil(TomlSection table)
    {
        double minAmps = table.Number("min_amps");
        var (eddyFraction, eddyUs) = ReadEddy(table, "eddy", 0.9);
        var (eddy2Fraction, eddy2Us) = ReadEddy(table, "eddy2", 0.9 - eddyFraction);
        var coil = new CoilSettings
        {
            Driver = table.Text("driver"),
            Link = ReadLink(table, "serial", "tcp", "mqtt", "mqtts"),
            Channel = table.OptionalInteger("channel", Bounds.AtLeast(1)) ?? 1,
            SampleUs = table.Number("sample_us", SampleUs),
            DelayUs = table.OptionalNumber("delay_us", DelayUs) ?? 0,
            LagUs = table.Number("lag_us", TimeConstantUs),
            AmpsPerVolt = table.Number("amps_per_volt", Bounds.Positive),
            ReferenceAmps = table.Number("reference_amps", Bounds.Positive),
            TrapHz = table.Number("trap_hz", Bounds.Positive),
            MinAmps = minAmps,
            MaxAmps = table.Number("max_amps", Bounds.Above(minAmps)),
            SafeAmps = table.OptionalNumber("safe_amps") ?? 0,
            InductanceUh = table.Number("inductance_uh", Bounds.Positive),
            ResistanceOhm = table.Number("resistance_ohm", Bounds.NonNegative),
            SupplyVolts = table.Number("supply_volts", Bounds.Positive),
            EddyFraction = eddyFraction,
            EddyUs = eddyUs,
            Eddy2Fraction = eddy2Fraction,
            Eddy2Us = eddy2Us,
        };
        if (coil.SafeAmps < coil.MinAmps || coil.SafeAmps > coil.MaxAmps)
        {
            throw table.Error("safe_amps", Invariant($"is {coil.SafeAmps}. Set it between min_amps and max_amps."));
        }

        return Math.Abs(coil.SafeAmps) * coil.ResistanceOhm < coil.SupplyVolts
            ? coil
            : throw table.Error("safe_amps", "needs more than supply_volts across resistance_ohm. Lower it.");
    }

    private static (double Fraction, double Us) ReadEddy(TomlSection table, string name, double largestFraction)
    {
        double fraction = table.OptionalNumber($"{name}_fraction", Bounds.Between(0, largestFraction)) ?? 0;
        string key = $"{name}_us";
        return (fraction, fraction > 0 ? table.Number(key, TimeConstantUs) : table.OptionalNumber(key, Bounds.NonNegative) ?? 0);
    }

    private static LatticeSettings ReadLattice(TomlSection table)
    {
        var curve = DepthCurveReader.Read(table);
        if (curve.Unit == DriveUnit.Volts && table.Has("carrier_mhz"))
        {
            throw table.Error("carrier_mhz", "has no meaning for a lattice that is driven by a voltage. Remove it.");
        }

        var lattice = new LatticeSettings
        {
            Driver = table.Text("driver"),
            Link = ReadLink(table, "serial", "tcp", "mqtt", "mqtts"),
            Channel = table.OptionalInteger("channel", Bounds.AtLeast(1)) ?? 1,
            SampleUs = table.Number("sample_us", SampleUs),
            DelayUs = table.OptionalNumber("delay_us", DelayUs) ?? 0,
            LagUs = table.OptionalNumber("lag_us", Bounds.Between(0, TimeConstantUs.Max)) ?? 0,
            CarrierMhz = curve.Unit == DriveUnit.Word ? table.Number("carrier_mhz", Bounds.Positive) : 0,
            Curve = curve,
            MaxDepthEr = table.Number("max_depth_er", Bounds.Above(curve.LowestDepthEr)),
            SafeDepthEr = table.OptionalNumber("safe_depth_er") ?? 0,
        };
        double highest = Math.Min(lattice.MaxDepthEr, curve.HighestDepthEr);
        return lattice.SafeDepthEr >= curve.LowestDepthEr && lattice.SafeDepthEr <= highest
            ? lattice
            : throw table.Error("safe_depth_er", Invariant(
                $"is {lattice.SafeDepthEr}, but this lattice allows {curve.LowestDepthEr} to {highest}. Set it in that range."));
    }

    private static ShotSettings ReadShot(TomlSection table)
    {
        var defaults = new ShotSettings();
        var stretchMs = new Bounds(0, LongestMs, ExcludesMin: true);
        return new ShotSettings
        {
            ExternalTrigger = table.Choice("trigger", "software", "external") == "external",
            RisingEdge = table.Choice("trigger_edge", "rising", "falling") == "rising",
            TriggerTimeoutS = table.OptionalNumber("trigger_timeout_s", TimeoutS) ?? defaults.TriggerTimeoutS,
            HoldMs = table.OptionalNumber("hold_ms", Bounds.Between(0, LongestMs)) ?? defaults.HoldMs,
            End = Enum.Parse<ShotEnding>(table.OptionalChoice("end", "return", "release", "hold") ?? "return", ignoreCase: true),
            ReturnMs = table.OptionalNumber("return_ms", stretchMs) ?? defaults.ReturnMs,
            ReleaseMs = table.OptionalNumber("release_ms", stretchMs) ?? defaults.ReleaseMs,
            HoldTimeoutS = table.OptionalNumber("hold_timeout_s", TimeoutS) ?? defaults.HoldTimeoutS,
            SilenceS = table.OptionalNumber("silence_s", Bounds.Between(0.1, 60)) ?? defaults.SilenceS,
        };
    }

    private static InterlockSettings ReadInterlock(TomlSection table) => new(
        ReadLink(table, "mqtt", "mqtts"), table.OptionalText("closed") ?? "closed", table.OptionalNumber("timeout_s", TimeoutS) ?? 3);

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

    // A link that holds a password by mistake is never quoted back.
    private static Uri ReadLink(TomlSection table, params string[] schemes)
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
