using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Drivers.Scpi;

namespace Bridge.DeviceGateway.Drivers.Agilent33250A;

/// <summary>The Agilent 33250A generator. It has no sample clock: the table is stretched over one period of a burst.</summary>
internal sealed partial class Agilent33250ADriver(InstrumentSettings settings, DriverContext context)
    : ScpiGenerator(Model, ScpiChannel.DialectOf("Agilent 33250A", Identity(), maxBlockBytes: 2 * Model.MaxEntries), settings, context)
{
    private const int MinPoints = 8;

    private static readonly Capabilities Model = new()
    {
        Output = OutputKind.Volts,
        MaxCode = 2047,
        MaxVolts = 10,
        MinSpanVolts = 0.02,
        Channels = 1,
        MaxEntries = 65_536,
        MinSampleNs = 5,
        TickNs = 1,
        TriggerEdges = [TriggerEdge.Rising, TriggerEdge.Falling],
        HasTriggerOutput = true,
        HasSerialPort = true,
    };

    public static Driver Driver { get; } = new("agilent-33250a", Model, (settings, context) => new Agilent33250ADriver(settings, context));

    protected override string TableFunction => "USER";

    protected override async Task LoadAsync(Table table, CancellationToken cancellation)
    {
        await Scpi.SendBlocksAsync(["FORM:BORD NORM"], [("DATA:DAC VOLATILE, ", Encode(table.Steps, MinPoints))], cancellation);
        await Scpi.SetAsync(["FUNC:USER VOLATILE", "FUNC USER", $"FREQ {ScpiChannel.Number(FrequencyHz(table))}"], cancellation);
    }

    protected override async Task<string> ReadBackTableAsync(Table table, CancellationToken cancellation)
    {
        await Scpi.ExpectAsync("FUNC:USER?", "VOLATILE", cancellation);
        await Scpi.ExpectAsync("DATA:ATTR:POIN? VOLATILE", Points(table), 0, cancellation);
        await Scpi.ExpectAsync("FREQ?", FrequencyHz(table), 1e-6 * (1 + FrequencyHz(table)), cancellation);
        return "the table's length and period";
    }

    private static long Points(Table table) => Math.Max(MinPoints, table.SampleCount);

    private static double FrequencyHz(Table table) => 1e9 / (Points(table) * table.SampleNs);

    [GeneratedRegex(",33250A,")]
    private static partial Regex Identity();
}
