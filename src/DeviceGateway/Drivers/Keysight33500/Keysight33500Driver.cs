using System.Text;
using System.Text.RegularExpressions;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers.Scpi;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.Keysight33500;

/// <summary>The Keysight 33500 and 33600 generators. A table that ends where it began is one burst; any other is a sequence.</summary>
internal sealed partial class Keysight33500Driver(InstrumentSettings settings, DriverContext context)
    : ScpiGenerator(Model, Dialect, settings, context)
{
    // The 33600's shortest waveform; the 33500 takes 8.
    private const int MinPoints = 32;
    private readonly int _channel = settings.Channel;

    private static readonly Capabilities Model = InstrumentModels.Keysight33500;

    public static Driver Driver { get; } = new(Model, (settings, context) => new Keysight33500Driver(settings, context));

    protected override string TableFunction => "ARB";

    protected override string Compared => "the table's name, length, mean and sample rate";

    // The lock belongs to a computer's address, and ends with the connection that took it, so a killed holder leaves none behind
    // (SYSTem:LOCK in Keysight's guides: Truevolt, pp. 249-250, and 34980A).
    private static Dialect Dialect => ScpiChannel.DialectOf("Keysight 33500", Identity(), maxBlockBytes: 2 * Model.MaxEntries) with
    {
        Lock = new InstrumentLock("SYST:LOCK:REQ?;OWN?;NAME?", LockGranted(), LockDenied(), "SYST:ERR?", AnyError(), UndefinedHeader()),
    };

    protected override async Task LoadAsync(Table table, string mark, CancellationToken cancellation)
    {
        var segments = Segments(table, mark);
        var blocks = segments.Select(segment => ($"{Source}DATA:ARB:DAC {segment.Name},", Points(segment.Steps).Encode())).ToList();
        if (segments is [var before, var ramp, var after])
        {
            // Sync is asserted for the first half of the ramp (User's Guide, pp. 228, 241).
            string sequence = $"{Selection(table, mark)},{before.Name},1,onceWaitTrig,lowAtStart,4,"
                + $"{ramp.Name},1,once,highAtStartGoLow,{Points(ramp.Steps).Count / 2},{after.Name},1,repeatInf,lowAtStart,4";
            blocks.Add(($"{Source}DATA:SEQ ", Encoding.ASCII.GetBytes(sequence)));
        }

        await Scpi.SendBlocksAsync([$"{Source}DATA:VOL:CLE", "FORM:BORD NORM"], [.. blocks], cancellation);
        await Scpi.SetAsync(
            [
                $"{Source}FUNC:ARB {Selection(table, mark)}",
                $"{Source}FUNC ARB",
                $"{Source}FUNC:ARB:SRAT {ScpiChannel.Number(1e9 / table.SampleNs)}",
                $"{Source}FUNC:ARB:FILT OFF",
            ],
            cancellation);
    }

    // A name cannot be used again until the memory is cleared, so whoever finds the mark finds the points that went with it.
    protected override Setting[] TableSettings(Table table, string mark) =>
    [
        Setting.Word("table", $"{Source}FUNC:ARB?", Selection(table, mark)),
        Setting.Number("sample rate", $"{Source}FUNC:ARB:SRAT?", 1e9 / table.SampleNs, 1e3 / table.SampleNs),
        Setting.Word("filter", $"{Source}FUNC:ARB:FILT?", "OFF"),
        .. Segments(table, mark).SelectMany(segment => SegmentSettings(segment.Name, segment.Steps)),
    ];

    // The trigger output works for sweeps and bursts only (User's Guide, pp. 139, 149, 155). Sync rises with the first point of a
    // burst (p. 95) and at a sequence's marker, so a cable from there serves every ending. Both are set up, for either cable.
    protected override Choice[] StartSignals(TriggerEdge edge)
    {
        Choice[] sync =
        [
            new("Sync mode", $"{Output}:SYNC:MODE", "NORM"),
            new("Sync polarity", $"{Output}:SYNC:POL", edge == TriggerEdge.Rising ? "NORM" : "INV"),
            new("Sync output", "OUTP:SYNC", "1"),
        ];
        Choice[] routing =
        [
            new("Sync source", "OUTP:SYNC:SOUR", $"CH{_channel}"),
            new("trigger output's source", "OUTP:TRIG:SOUR", $"CH{_channel}"),
        ];
        return TwoChannelIdentity().IsMatch(Link.Identity) ? [.. sync, .. routing] : sync;
    }

    private static GeneratorPoints Points(IReadOnlyList<Step> steps) => new(steps, MinPoints, Model.MaxCode);

    // A name has up to 12 characters, and starts with a letter: R for the ramp, B and A for before and after, S for the sequence.
    private static string Selection(Table table, string mark) => IsBurst(table) ? $"R{mark}" : $"S{mark}";

    private static (string Name, IReadOnlyList<Step> Steps)[] Segments(Table table, string mark)
    {
        if (IsBurst(table))
        {
            return [($"R{mark}", table.Steps)];
        }

        return
        [
            ($"B{mark}", [table.Steps[0] with { Samples = 1 }]),
            ($"R{mark}", table.Steps),
            ($"A{mark}", [table.Steps[^1] with { Samples = 1 }]),
        ];
    }

    [GeneratedRegex(",33[56][0-9]{2}[AB],")]
    private static partial Regex Identity();

    [GeneratedRegex(",33[56][0-9][02][AB],")]
    private static partial Regex TwoChannelIdentity();

    [GeneratedRegex(@"^\+?1;")]
    private static partial Regex LockGranted();

    // Denied, and the owner is not the one who asks.
    [GeneratedRegex(@"^\+?0;""?([^"";]{1,60})""?;(?!""?\1""?$)")]
    private static partial Regex LockDenied();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]*,")]
    private static partial Regex AnyError();

    [GeneratedRegex("^-113,")]
    private static partial Regex UndefinedHeader();

    private Setting[] SegmentSettings(string name, IReadOnlyList<Step> steps) =>
    [
        Setting.Number("table's length", $"{Source}DATA:ATTR:POIN? {name}", Points(steps).Count),
        Setting.Number("table's mean", $"{Source}DATA:ATTR:AVER? {name}", Points(steps).Mean(point => point), 1.0 / Model.MaxCode),
    ];
}
