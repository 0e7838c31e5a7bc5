using Bridge.Apparatus;
using Bridge.Apparatus.Lattice;
using Bridge.Apparatus.Servo;
using Bridge.Waveforms;

namespace Bridge.Testing;

/// <summary>The example apparatus, and waveforms for it. K = 1 is 20 A, and S = 1 is 10 recoil energies.</summary>
internal static class Samples
{
    public const double TrapHz = 59.228;

    public static string Toml { get; } = File.ReadAllText(Repository.Example("apparatus.toml"));

    public static ApparatusSettings Apparatus { get; } = ApparatusFile.Parse(Toml, "apparatus.toml");

    /// <summary>A second generator into an intensity servo, at 4 recoil energies a volt.</summary>
    public static ApparatusSettings VoltageLattice { get; } = Apparatus with
    {
        Lattice = new ServoActuator
        {
            Driver = "keysight-33500",
            Link = new Uri("tcp://127.0.0.1:5025"),
            SampleUs = 1,
            DelayUs = 1,
            MaxDepthEr = 14,
            Curve = new TabulatedCurve([0, 5], [0, 20]),
            LagUs = 10,
        },
    };

    public static Waveform Law { get; } = WaveformFile.Read(Repository.Example("law.csv"));

    public static Waveform Ramp { get; } = Rows((0, 1, 0), (100, 1.1, 1));

    public static Waveform Rows(params (double TimeUs, double Trap, double Lattice)[] rows) =>
        new([.. rows.Select(row => row.TimeUs)], [.. rows.Select(row => row.Trap)], [.. rows.Select(row => row.Lattice)])
        {
            TrapHz = TrapHz,
            DepthEr = 10,
        };
}
