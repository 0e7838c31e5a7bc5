using System.Text.RegularExpressions;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers.Scpi;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.Agilent33250A;

/// <summary>The Agilent 33250A generator. It has no sample clock: the table is stretched over one period of a burst.</summary>
internal sealed partial class Agilent33250ADriver(InstrumentSettings settings, DriverContext context)
    : ScpiGenerator(Model, Dialect, settings, context)
{
    private const int MinPoints = 8;

    private static readonly Capabilities Model = InstrumentModels.Agilent33250A;

    public static Driver Driver { get; } = new(Model, (settings, context) => new Agilent33250ADriver(settings, context));

    protected override string TableFunction => "USER";

    protected override string Compared => "the upload's mark, the table's length, mean, crest factor and period";

    // Two open drivers pause here, and refer to the user's guide: SengerM/labinstruments for 10 ms before the header and after the
    // data, and Martin Lints's between the header and the data, where it says that the guide asks for 1 ms.
    private static Dialect Dialect => ScpiChannel.DialectOf("Agilent 33250A", Identity(), maxBlockBytes: 2 * Model.MaxEntries) with
    {
        BlockPause = TimeSpan.FromMilliseconds(10),
    };

    // Its one volatile table has no name, and a named copy would wear its flash memory. So the mark goes on the display, before the
    // points do. That shows any other gateway's upload; another program's shows only in the table's length, mean or crest factor.
    protected override async Task LoadAsync(Table table, string mark, CancellationToken cancellation)
    {
        await Scpi.SetAsync([$"DISP:TEXT '{DisplayText(mark)}'", "FORM:BORD NORM"], cancellation);
        await Scpi.SendBlocksAsync([], [("DATA:DAC VOLATILE, ", Points(table).Encode())], cancellation);
        await Scpi.SetAsync(["FUNC:USER VOLATILE", "FUNC USER", $"FREQ {ScpiChannel.Number(FrequencyHz(table))}"], cancellation);
    }

    protected override Setting[] TableSettings(Table table, string mark)
    {
        var points = Points(table);

        // The peak over the root mean square. Every table reaches full scale.
        double crestFactor = 1 / Math.Sqrt(points.Mean(point => point * point));
        return
        [
            Setting.Word("table", "FUNC:USER?", "VOLATILE"),
            Setting.Word("table's mark", "DISP:TEXT?", DisplayText(mark)),
            Setting.Number("frequency", "FREQ?", FrequencyHz(table), 1e-6 * (1 + FrequencyHz(table))),
            Setting.Number("table's length", "DATA:ATTR:POIN? VOLATILE", points.Count),
            Setting.Number("table's mean", "DATA:ATTR:AVER? VOLATILE", points.Mean(point => point), 1.0 / Model.MaxCode),
            Setting.Number("table's crest factor", "DATA:ATTR:CFAC? VOLATILE", crestFactor, crestFactor / Model.MaxCode),
        ];
    }

    private static string DisplayText(string mark) => $"BRIDGE {mark}";

    private static GeneratorPoints Points(Table table) => new(table.Steps, MinPoints, Model.MaxCode);

    private static double FrequencyHz(Table table) => 1e9 / (Points(table).Count * table.SampleNs);

    [GeneratedRegex(",33250A,")]
    private static partial Regex Identity();
}
