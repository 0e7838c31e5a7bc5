using System.Text;
using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Drivers.Scpi;

namespace Bridge.DeviceGateway.Drivers.Keysight33500;

/// <summary>The Keysight 33500 and 33600 generators. A table that ends where it began is one burst; any other is a sequence.</summary>
internal sealed partial class Keysight33500Driver(InstrumentSettings settings, DriverContext context)
    : ScpiGenerator(Model, ScpiChannel.DialectOf("Keysight 33500", Identity(), maxBlockBytes: 2 * Model.MaxEntries), settings, context)
{
    // The 33600's shortest waveform; the 33500 takes 8.
    private const int MinPoints = 32;
    private readonly int _channel = settings.Channel;

    private static readonly Capabilities Model = new()
    {
        Output = OutputKind.Volts,
        MaxCode = 32_767,
        MaxVolts = 10,
        MinSpanVolts = 0.002,
        Channels = 2,
        MaxEntries = 1_000_000,
        MinSampleNs = 16,
        TickNs = 1,
        TriggerEdges = [TriggerEdge.Rising, TriggerEdge.Falling],
        HasTriggerOutput = true,
        HoldsLastLevel = true,
    };

    public static Driver Driver { get; } = new("keysight-33500", Model, (settings, context) => new Keysight33500Driver(settings, context));

    protected override string TableFunction => "ARB";

    protected override string[] TriggerOutputRouting => [$"OUTP:TRIG:SOUR CH{_channel}"];

    protected override async Task LoadAsync(Table table, CancellationToken cancellation)
    {
        var blocks =
            Segments(table).Select(segment => ($"{Source}DATA:ARB:DAC {segment.Name},", Encode(segment.Steps, MinPoints))).ToList();
        if (!IsBurst(table))
        {
            string sequence = "shot,before,1,onceWaitTrig,maintain,4,ramp,1,once,maintain,4,after,1,repeatInf,maintain,4";
            blocks.Add(($"{Source}DATA:SEQ ", Encoding.ASCII.GetBytes(sequence)));
        }

        await Scpi.SendBlocksAsync([$"{Source}DATA:VOL:CLE", "FORM:BORD NORM"], [.. blocks], cancellation);
        await Scpi.SetAsync(
            [
                $"{Source}FUNC:ARB {Selection(table)}",
                $"{Source}FUNC ARB",
                $"{Source}FUNC:ARB:SRAT {ScpiChannel.Number(1e9 / table.SampleNs)}",
                $"{Source}FUNC:ARB:FILT OFF",
            ],
            cancellation);
    }

    protected override async Task<string> ReadBackTableAsync(Table table, CancellationToken cancellation)
    {
        await Scpi.ExpectAsync($"{Source}FUNC:ARB?", Selection(table), cancellation);
        foreach (var (name, steps) in Segments(table))
        {
            long samples = steps.Sum(step => (long)step.Samples);
            long points = Math.Max(MinPoints, samples);
            double mean = (steps.Sum(step => (double)step.Code * step.Samples) + ((points - samples) * steps[^1].Code)) / points;
            await Scpi.ExpectAsync($"{Source}DATA:ATTR:POIN? {name}", points, 0, cancellation);
            await Scpi.ExpectAsync($"{Source}DATA:ATTR:AVER? {name}", mean / Model.MaxCode, 1.0 / Model.MaxCode, cancellation);
        }

        await Scpi.ExpectAsync($"{Source}FUNC:ARB:SRAT?", 1e9 / table.SampleNs, 1e3 / table.SampleNs, cancellation);
        return "the table's length, mean and sample rate";
    }

    private static string Selection(Table table) => IsBurst(table) ? "ramp" : "shot";

    private static (string Name, IReadOnlyList<Step> Steps)[] Segments(Table table) => IsBurst(table)
        ? [("ramp", table.Steps)]
        : [("before", [table.Steps[0] with { Samples = 1 }]), ("ramp", table.Steps), ("after", [table.Steps[^1] with { Samples = 1 }])];

    [GeneratedRegex(",33[56][0-9]{2}[AB],")]
    private static partial Regex Identity();
}
