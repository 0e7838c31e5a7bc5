using Bridge.Cli.Reports;
using Bridge.DeviceGateway.Configuration;
using Bridge.Waveforms.Tables;

namespace Bridge.Cli.Calibration;

/// <summary>The trap's frequency at the reference current, from pairs of steady current and frequency.</summary>
internal static class TrapCalibration
{
    private const int FewestPairs = 3;

    public static Findings Run(NumberTable table, CoilSettings coil)
    {
        double[] amps = Read(table, Quantity.Amperes, "a current in A"), hertz = Read(table, Quantity.Hertz, "a frequency in Hz");
        if (amps.Length < FewestPairs)
        {
            throw table.Error($"it has {amps.Length} pair(s), which give no uncertainty. Measure at least {FewestPairs}.");
        }

        Array.Sort(amps, hertz);
        double unitHz = hertz.Average(), unitAmps = amps.Average();
        double[] x = [.. amps.Select(value => value / unitAmps)], y = [.. hertz.Select(value => value / unitHz)];
        var fit = CurveFit.Run(p => current => p[0] * Math.Sqrt(current), x, y, [1]);
        double scale = unitHz * Math.Sqrt(coil.ReferenceAmps / unitAmps);
        var trapHz = new Estimate("trap_hz", coil.TrapHz, scale * fit.Parameters[0], scale * fit.Uncertainty(0))
            .UnlessVague("Measure more pairs.");
        var findings = new Findings(
            "coil", new FittedData("Current (A)", "Trap frequency (Hz)", amps, hertz, at => unitHz * fit.Curve(at / unitAmps)), [trapHz]);

        var free = CurveFit.Run(p => current => p[0] * Math.Pow(current, p[1]), x, y, [fit.Parameters[0], 0.5]);
        if (Math.Abs(free.Parameters[1] - 0.5) > Math.Max(4 * free.Uncertainty(1), 0.005))
        {
            findings.Warnings.Add(
                $"The frequency goes as the current to the power {Readable.Number(free.Parameters[1])}, and the gateway assumes 0.5. "
                + "Look for a second source of confinement, or an offset in the current.");
        }

        return findings;
    }

    private static double[] Read(NumberTable table, Quantity quantity, string what)
    {
        var column = table.Find(what, heading => heading.Unit?.Quantity == quantity) ?? throw table.Missing(what, "current_A,trap_Hz");
        double[] values = column.Heading.Unit!.Convert(table.Values(column));
        return Array.FindIndex(values, value => value <= 0) is >= 0 and int row
            ? throw table.Error(row, $"{column.Label} must be above 0 for there to be a trap. Remove the row.")
            : values;
    }
}
