using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Lab.Common;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;

namespace Bridge.Reports.Sections;

/// <summary>The part of a report that shows what the instruments are sent, and how close it comes to each limit.</summary>
internal static class CommandPlots
{
    public static Report Commands(
        this Report report, ApparatusSettings apparatus, Table trap, Table lattice, IEnumerable<LimitMargin> margins, double rampUs)
    {
        var labels = apparatus.Trap.Labels;
        string trapAxis = $"Commanded {labels.Quantity.ToLowerInvariant()} ({apparatus.Trap.Unit})";
        string latticeAxis = apparatus.Lattice.Output == OutputKind.Volts ? "Servo input (V)" : "RF amplitude (word)";
        report.Section("Commands").Figures(
            Staircase(apparatus.Trap, trapAxis, trap, apparatus.Trap.CommandAt, rampUs).Limit(labels.MaxKey, labels.Max),
            Staircase(apparatus.Lattice, latticeAxis, lattice, level => level, rampUs));
        return report.Section("Margins").Table(["Limit", "Bound", "Worst", "Headroom", "At (µs)"], margins.Select(Row));
    }

    private static string[] Row(LimitMargin margin)
    {
        string Amount(double value) => $"{Readable.Number(value, 4)} {margin.Unit}";
        return [margin.Limit, Amount(margin.Bound), Amount(margin.Worst), Amount(margin.Headroom), Readable.Number(margin.TimeUs, 5)];
    }

    private static LinePlot Staircase(Actuator actuator, string axis, Table table, Func<double, double> shown, double rampUs)
    {
        double[] timesUs = new double[table.Steps.Count + 1];
        for (int step = 0; step < table.Steps.Count; step++)
        {
            timesUs[step + 1] = timesUs[step] + (table.Steps[step].Samples * (table.SampleNs / 1e3));
        }

        double[] values = [.. table.Steps.Append(table.Steps[^1]).Select(step => shown(table.LevelOf(step.Code)))];
        string title = char.ToUpperInvariant(actuator.Name[0]) + actuator.Name[1..];
        var time = new TimeAxis(timesUs[^1]);
        var plot = new LinePlot(title, time.Label, axis)
        {
            Caption = $"{table.Steps.Count} steps on the {actuator.Driver}, with the hold and the ending.",
        };
        return plot.Steps("", time.Of(timesUs), values).Marker("End of the ramp", time.Of(rampUs));
    }
}
