using System.Text.RegularExpressions;
using Bridge.Simulator.Instruments;

namespace Bridge.Simulator.Tests.Instruments;

/// <summary><c>emulate</c> is there for programs that are still wrong, so no message may bring it down.</summary>
public sealed partial class FuzzTests
{
    private static readonly string[] Values =
        ["", "0", "-1", "1e-9", "1e9", "1e300", "-1e300", "2147483647", "99999999999", "0xFFFFFFFF", "NaN", "#", "#9",
            "#10", "#9999999999", ":", ";", "\0ÿ"];

    private static readonly string[] Generator =
    [
        .. TestBench.KeysightBurst, "TRIG:SOUR BUS", "*TRG", "TRIG:DEL 1", "FREQ 1000", "FUNC SIN", "FUNC DC", "FUNC USER",
        "VOLT 1", "VOLT:OFFS 1",
        "DATA:DAC VOLATILE,1,2,3", "FUNC:USER VOLATILE", "DATA:ATTR:CFAC? shot1", "DATA:ATTR:AVER?", "APPL:SIN 1,1,1", "VOLT:LIM:HIGH 4",
        "VOLT:LIM:STAT ON", "DATA:SEQ #233s,shot1,0,onceWaitTrig,maintain,4", "FUNC:ARB s", "OUTP:TRIG ON", "OUTP:LOAD 50", "*RST",
    ];

    private static readonly string[] Xrf =
    [
        .. TestBench.XrfTable, "TABLE,START,1", "TABLE,STOP,1", "TABLE,ENTRY,1,2,80,0,0,1", "TABLE,ENTRY,1,2", "TABLE,ENTRIES,1,2",
        "TABLE,DUMP,1",
        "TABLE,RAMP,1,AMPL,0x0,0x10,1,5", "TABLE,RESTART,1,ON", "LIMIT,1,20", "MODE,1,NSB", "POW,1,1mW", "FREQ,1,80", "OFF,1,POW",
        "TABLE,UPLOAD,1,16",
    ];

    private static readonly string[] Sweeper =
    [
        "mode 0 1", "setchannels 1", "setclock 0 125000000 4", "set 0 0 80000000 1 0 1", "seti 0 1 5 5 5 500", "set 4 2", "set 5 2",
        "setb 0 1",
        "readtable", "hwstart", "start", "abort", "reset", "setamp 0 1", "setfreq 0 80000000", "numtriggers",
    ];

    [Theory]
    [InlineData("keysight-33500")]
    [InlineData("agilent-33250a")]
    [InlineData("moglabs-xrf")]
    [InlineData("dds-sweeper")]
    public void After_a_stream_of_damaged_commands_the_record_is_still_in_order(string instrument)
    {
        (string[] commands, string end) =
            instrument switch { "moglabs-xrf" => (Xrf, "\r\n"), "dds-sweeper" => (Sweeper, "\n"), _ => (Generator, "\n") };
        var random = new Random(1);
        for (int round = 0; round < 12; round++)
        {
            var bench = new TestBench(lattice: TestBench.ExampleLattice with { Instrument = instrument });
            Emulator emulator = bench.Simulator.Lattice;
            emulator.Interceptor = (message, execute) =>
            {
                bench.WaitUs(random.Next(100));
                bench.Simulator.SendTrigger();
                return execute(message);
            };
            IEnumerable<string> lines = commands.Concat(random.GetItems(commands, 100))
                .Select(line => Number().Replace(line, number => random.Next(6) == 0 ? Values[random.Next(Values.Length)] : number.Value));
            using var wire = new Recording(System.Text.Encoding.Latin1.GetBytes(string.Join(end, lines)));

            emulator.Serve(wire, TestContext.Current.CancellationToken);

            Signals.LevelChange[] history = bench.Simulator.History(emulator);
            Assert.True(history.All(step => double.IsFinite(step.Level)));
            Assert.True(history.Zip(history.Skip(1)).All(pair => pair.First.TimeNs <= pair.Second.TimeNs));
        }
    }

    [GeneratedRegex(@"(?<=[ ,])[0-9][0-9A-Za-z]*")]
    private static partial Regex Number();

    /// <summary>Gives its bytes, and discards the replies.</summary>
    private sealed class Recording(byte[] bytes) : MemoryStream(bytes)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
        }
    }
}
