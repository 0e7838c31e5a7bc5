using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Lab.Common;
using Bridge.Protos.V1;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;

namespace Bridge.Reports.Sections;

/// <summary>The part of a report that shows what the instruments are sent, and how close it comes to each limit.</summary>
internal static class CommandPlots
{
    private const string Time = "Time (µs)";

    public static Report Commands(this Report report, Apparatus apparatus, IList<Table> tables, IEnumerable<Margin> margins, double rampUs)
    {
        (Table coil, Table lattice) = (tables[0], tables[1]);
        report.Section("Commands").Figures(
            Staircase("Coil", "Commanded current (A)", coil, apparatus.Coil, apparatus.Coil.AmpsPerVolt, rampUs)
                .Limit("max_amps", apparatus.Coil.MaxAmps),
            Staircase("Lattice", lattice.Unit == "V" ? "Servo input (V)" : "RF amplitude (word)", lattice, apparatus.Lattice, 1, rampUs));
        return report.Section("Margins").Table(["Limit", "Bound", "Worst", "Headroom", "At (µs)"], margins.Select(Row));
    }

    private static string[] Row(Margin margin)
    {
        string Amount(double value) => $"{Readable.Number(value, 4)} {margin.Unit}";
        return [margin.Limit, Amount(margin.Bound), Amount(margin.Worst), Amount(margin.Headroom), Readable.Number(margin.TimeUs, 5)];
    }

    private static LinePlot Staircase(string title, string axis, Table table, DeviceSettings device, double gain, double rampUs)
    {
        var timesUs = new double[table.Codes.Count + 1];
        for (int step = 0; step < table.Codes.Count; step++)
        {
            timesUs[step + 1] = timesUs[step] + (table.Samples[step] * table.SampleUs);
        }

        double[] levels = [.. table.Codes.Append(table.Codes[^1]).Select(code => gain * (table.Offset + (table.Scale * code)))];
        return new LinePlot(title, Time, axis)
        {
            Caption = $"{table.Codes.Count} steps on the {device.Driver}, with the hold and the ending.",
        }
            .Steps("", timesUs, levels).Marker("End of the ramp", rampUs);
    }
}
