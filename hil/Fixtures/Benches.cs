using Bridge.Apparatus;

namespace Bridge.Hil.Fixtures;

/// <summary>The example apparatus, with other instruments, links and triggers.</summary>
internal static class Benches
{
    public const string Keysight = "keysight-33500";
    public const string Agilent = "agilent-33250a";
    public const string Xrf = "moglabs-xrf";
    public const string Sweeper = "dds-sweeper";

    /// <summary>A last line for <see cref="Toml"/>, so that an emulator short of processor time does not count as lost.</summary>
    public const string BusyMachine = "\nsilence_s = 60\n";

    public static ApparatusSettings Example => ApparatusFile.Load(Repository.Example("apparatus.toml"));

    public static ApparatusSettings With(string coil, string coilLink, string lattice, string latticeLink, string trigger = "software") =>
        ApparatusFile.Parse(Toml(coil, coilLink, lattice, latticeLink, trigger), "apparatus.toml");

    /// <summary>Links are "serial", "tcp", "mqtt", or written out. A generator drives the lattice through a servo.</summary>
    public static string Toml(string coil, string coilLink, string lattice, string latticeLink, string trigger = "software") => $"""
        [coil]
        driver = "{coil}"
        link = "{Link(coilLink, 1)}"
        sample_us = 1
        amps_per_volt = 10
        reference_amps = 20
        trap_hz = 59.228
        min_amps = 0
        max_amps = 60
        inductance_uh = 100
        resistance_ohm = 0.1
        supply_volts = 30
        lag_us = 80
        eddy_fraction = 0.15
        eddy_us = 400

        [lattice]
        driver = "{lattice}"
        link = "{Link(latticeLink, 2)}"
        max_depth_er = 14
        {Light(lattice)}

        [shot]
        trigger = "{trigger}"
        trigger_edge = "{(lattice == Sweeper ? "rising" : "falling")}"
        hold_ms = 2
        end = "return"
        return_ms = 2
        """;

    // Of these only the scheme matters: a simulated bench puts its own links in their place.
    private static string Link(string link, int number) => link switch
    {
        "serial" => $"serial:///nowhere/tty{number}",
        "tcp" => $"tcp://127.0.0.1:{number}",
        "mqtt" => $"mqtt://127.0.0.1:1/unused/{number}",
        _ => link,
    };

    private static string Light(string driver) => driver switch
    {
        Xrf => "sample_us = 1\ncarrier_mhz = 80\nsaturation_word = 8192\nsaturation_depth_er = 16\ndelay_us = 1",
        Sweeper => "sample_us = 4\ncarrier_mhz = 80\nsaturation_word = 1000\nsaturation_depth_er = 16\ndelay_us = 1",
        _ => "sample_us = 1\ndepth_er_per_volt = 2\nlag_us = 10",
    };
}
