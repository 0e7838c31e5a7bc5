using Bridge.Simulator.Instruments;
using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.Simulator.Tests;

/// <summary>The example bench on a clock that moves only when told to.</summary>
internal sealed class TestBench
{
    public static readonly CoilHardware ExampleCoil = new()
    {
        Instrument = "keysight-33500",
        AmpsPerVolt = 10,
        ReferenceAmps = 20,
        TrapHz = 60,
        MinAmps = 0,
        MaxAmps = 60,
        InductanceUh = 100,
        ResistanceOhm = 0.1,
        SupplyVolts = 30,
        LagUs = 80,
        Eddies = [new Eddy(0.15, 400)],
    };

    public static readonly LatticeHardware ExampleLattice = new()
    {
        Instrument = "moglabs-xrf",
        DepthEr = DepthLaws.Diffraction(8192, 16),
        MaxDepthEr = 14,
        CarrierMhz = 80,
        DelayUs = 1,
    };

    /// <summary>Eight points at 5 µs, from 1 V up to 3 V and back, on a falling external edge.</summary>
    public static readonly string[] KeysightBurst =
    [
        "OUTP1:LOAD INF", "SOUR1:DATA:VOL:CLE", "FORM:BORD NORM",
        "SOUR1:DATA:ARB:DAC shot1,#216" + Bytes("8001 C000 0000 7FFF 7FFF 0000 C000 8001"),
        "SOUR1:FUNC:ARB shot1", "SOUR1:FUNC ARB", "SOUR1:FUNC:ARB:FILT OFF", "SOUR1:FUNC:ARB:SRAT 200000", "SOUR1:VOLT:HIGH 3",
        "SOUR1:VOLT:LOW 1", "SOUR1:BURS:MODE TRIG", "SOUR1:BURS:NCYC 1", "SOUR1:BURS:PHAS 0", "TRIG1:SOUR EXT", "TRIG1:SLOP NEG",
        "SOUR1:BURS:STAT ON", "OUTP1 ON",
    ];

    /// <summary>Two steps of 5 µs, armed.</summary>
    public static readonly string[] XrfTable =
    [
        "MODE,1,TSB", "TABLE,CLEAR,1", "TABLE,NORESET,1,ON", "TABLE,APPEND,1,80MHz,0x0400,0deg,5us", "TABLE,APPEND,1,80MHz,0x0C00,0deg,5us",
        "TABLE,ARM,1",
    ];

    public TestBench(CoilHardware? coil = null, LatticeHardware? lattice = null, bool sequencer = true, bool rising = false) =>
        Simulator = new SimulatedBench(
            new BenchHardware
            {
                Coil = coil ?? ExampleCoil,
                Lattice = lattice ?? ExampleLattice,
                HasSequencer = sequencer,
                RisingEdge = rising,
            },
            Clock);

    public FakeTimeProvider Clock { get; } = new();

    public SimulatedBench Simulator { get; }

    public IncidentKind[] Incidents => [.. Simulator.TakeIncidents().Select(incident => incident.Kind)];

    public static string Bytes(string hex) =>
        string.Concat(Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal)).Select(b => (char)b));

    /// <summary>Sends lines to the coil's generator, and gives the last reply.</summary>
    public string Coil(params IEnumerable<string> lines) => Talk(Simulator.Coil, lines);

    public string Lattice(params IEnumerable<string> lines) => Talk(Simulator.Lattice, lines);

    public void WaitUs(double microseconds) => Clock.Advance(TimeSpan.FromMicroseconds(microseconds));

    /// <summary>Lets everything warm up and settle, and sends the sequencer's pulse.</summary>
    public ShotRecord Fire()
    {
        WaitUs(3e6);
        Simulator.SendTrigger();
        return Simulator.LastShot ?? throw new InvalidOperationException("Nothing started.");
    }

    private static string Talk(Emulator instrument, IEnumerable<string> lines)
    {
        string end = instrument.Model == "MOGLabs XRF" ? "\r\n" : "\n";
        string reply = lines.Select(line => instrument.Send(line + end)).ToList()[^1];
        return reply.EndsWith(end, StringComparison.Ordinal) ? reply[..^end.Length] : reply;
    }
}
