using Bridge.Cli.Reports;
using Bridge.Cli.Reports.Plots;
using Bridge.Cli.Simulated;
using Bridge.DeviceGateway.Configuration;
using Bridge.Protos.V1;

namespace Bridge.Cli.Commands.DryRuns;

/// <summary>The part of a report that shows a shot: what was asked for, what was sent, and how close it came to each limit.</summary>
internal static class ShotPlots
{
    private const string Time = "Time (µs)";

    public static Report Add(Report report, DryRun run, Apparatus apparatus)
    {
        (Waveforms.Waveform asked, Waveforms.Waveform felt) = (run.Asked, run.Felt);
        (double trapHz, double depthEr) = (felt.TrapHz ?? 1, felt.DepthEr ?? 1);
        report.Section("What the atoms got").Figures(
            new LinePlot("Trap", Time, "K / K0") { Caption = $"K0 is a trap of {Readable.Number(trapHz, 4)} Hz." }
                .Line("Asked for", asked.TimeUs, asked.Trap).Line("At the atoms", felt.TimeUs, felt.Trap),
            new LinePlot("Lattice", Time, "S") { Caption = $"S = 1 is a depth of {Readable.Number(depthEr, 4)} recoil energies." }
                .Line("Asked for", asked.TimeUs, asked.Lattice).Line("At the atoms", felt.TimeUs, felt.Lattice));

        (Table coil, Table lattice) = (run.Shot.Journal.Tables[0], run.Shot.Journal.Tables[1]);
        report.Section("Commands sent").Figures(
            Staircase("Coil", "Commanded current (A)", coil, apparatus.Coil, apparatus.Coil.AmpsPerVolt, asked.DurationUs)
                .Limit("max_amps", apparatus.Coil.MaxAmps),
            Staircase("Lattice", lattice.Unit == "V" ? "Servo input (V)" : "RF amplitude (word)", lattice, apparatus.Lattice, 1, asked.DurationUs));
        return report.Section("Margins").Table(["Limit", "Bound", "Worst", "Headroom", "At (µs)"], run.Shot.Journal.Verdict.Margins.Select(Row));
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
        return new LinePlot(title, Time, axis) { Caption = $"{table.Codes.Count} steps on the {device.Driver}, with the hold and the ending." }
            .Steps("", timesUs, levels).Marker("End of the ramp", rampUs);
    }
}
