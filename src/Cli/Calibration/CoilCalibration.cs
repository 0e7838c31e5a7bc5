using Bridge.Cli.Reports;
using Bridge.DeviceGateway.Configuration;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Cli.Calibration;

/// <summary>What the user says of a step's trace.</summary>
internal sealed record CoilTraceOptions
{
    public string? Signal { get; init; }

    /// <summary>The probe sees the current, and so no eddy currents.</summary>
    public bool IsCurrent { get; init; }

    public double? StepVolts { get; init; }

    public double? AmpsPerUnit { get; init; }

    public double? FromUs { get; init; }

    public double? ToUs { get; init; }
}

/// <summary>Gain, lag and eddy current from the trace of one step.</summary>
internal static class CoilCalibration
{
    private const int FewestPoints = 30, MostPoints = 20_000;
    private const string Longer = "Record a longer trace, with more points or more averaging.";

    public static Findings Run(NumberTable table, TableOptions tableOptions, CoilSettings coil, CoilTraceOptions options)
    {
        double[] allUs = TimeColumn.ReadUs(table, tableOptions, "time_s,signal");
        var column = ColumnChoice.Pick(table, TimeColumn.Find(table), "--signal", options.Signal);
        int first = allUs.Count(time => time < options.FromUs), end = allUs.Length - allUs.Count(time => time > options.ToUs);
        if (end - first < FewestPoints)
        {
            throw table.Error(
                $"a fit needs {FewestPoints} points, and there are {Math.Max(0, end - first)}. "
                + "Record more, or widen --from-us and --to-us.");
        }

        double[] timeUs = Thinned(allUs, first, end), signal = Thinned(table.Values(column), first, end);
        double? ampsPerUnit = options.AmpsPerUnit
            ?? (column.Heading.Unit is { Quantity: Quantity.Amperes } unit ? Math.Pow(10, unit.Exponent) : null);
        var step = new StepFit(timeUs, signal, mayHaveEddy: !options.IsCurrent);
        var data = new FittedData("Time (µs)", ColumnChoice.AxisLabel(column, "Signal"), timeUs, signal, step.SignalAt);

        Estimate[] estimates =
            [Gain(step, data, coil, options, ampsPerUnit), Lag(step, timeUs, coil), .. Eddy(step, timeUs, coil, options)];
        string? misfit = Misfit(step, data) ?? Saturation(step, coil, ampsPerUnit, options.StepVolts);
        estimates = [.. estimates.Select(estimate => misfit is null ? estimate : estimate with { Doubt = misfit })];
        var findings = new Findings("coil", data, estimates) { Superseded = estimates[^1].IsFixed ? ["eddy2_fraction", "eddy2_us"] : [] };
        Warn(findings, coil, step, data);
        return findings;
    }

    private static Estimate Gain(StepFit step, FittedData data, CoilSettings coil, CoilTraceOptions options, double? ampsPerUnit)
    {
        const string Key = "amps_per_volt";
        if (ampsPerUnit / options.StepVolts is not { } scale)
        {
            return Estimate.Unknown(Key, coil.AmpsPerVolt, "it needs --step-volts, and a signal in amperes or --amps-per-unit.");
        }

        // An eddy current too slow to show in the trace would pass for a lower gain.
        double settlingUs = 3 * Math.Max(step.LagUs.Value, options.IsCurrent ? 0 : step.HasEddy ? step.EddyUs.Value : coil.SlowestEddyUs);
        return new Estimate(Key, coil.AmpsPerVolt, Math.Abs(step.Step.Value * scale), Math.Abs(step.Step.Uncertainty * scale))
            .Unless(data.X[^1] - step.StartUs < settlingUs, $"the trace ends before the signal has settled. {Longer}").UnlessVague(Longer);
    }

    private static Estimate Lag(StepFit step, double[] timeUs, CoilSettings coil) =>
        new Estimate("lag_us", coil.LagUs, step.LagUs.Value, step.LagUs.Uncertainty)
            .Unless(
                timeUs.Count(time => time > step.StartUs && time < step.StartUs + step.LagUs.Value) < 2,
                "the edge is faster than the samples. Sample faster.")
            .UnlessVague(Longer);

    private static Estimate[] Eddy(StepFit step, double[] timeUs, CoilSettings coil, CoilTraceOptions options)
    {
        if (!step.HasEddy)
        {
            string why = options.IsCurrent
                ? "the current does not show eddy currents. Measure the field at the atoms."
                : "the trace shows no eddy current above its noise. "
                    + "If the probe saw the field at the atoms for long enough, set eddy_fraction = 0.";
            return [Estimate.Unknown("eddy_fraction", coil.EddyFraction, why), Estimate.Unknown("eddy_us", coil.EddyUs, why)];
        }

        var fraction = new Estimate("eddy_fraction", coil.EddyFraction, step.EddyFraction.Value, step.EddyFraction.Uncertainty)
            .Unless(
                step.EddyFraction.Value is <= 0 or > 0.9,
                "the trace overshoots or bends as no eddy current makes it. Check the supply's loop and the probe.")
            .UnlessVague(Longer);
        var time = new Estimate("eddy_us", coil.EddyUs, step.EddyUs.Value, step.EddyUs.Uncertainty)
            .Unless(timeUs[^1] - step.StartUs < step.EddyUs.Value, $"the eddy current outlasts the trace. {Longer}").UnlessVague(Longer);

        // Either without the other would describe a chamber that was never measured.
        return [fraction with { Doubt = fraction.Doubt ?? time.Doubt }, time with { Doubt = fraction.Doubt ?? time.Doubt }];
    }

    private static string? Misfit(StepFit step, FittedData data)
    {
        double size = Math.Abs(step.Step.Value);
        return !(data.Rms < 0.2 * size && SlowResidual(data) < 0.03 * size)
            ? "the trace is not one step. Choose one with --from-us and --to-us."
            : data.X.Count(time => time < step.StartUs) < 5 ? "the trace does not show the level before the step. Start it earlier." : null;
    }

    private static string? Saturation(StepFit step, CoilSettings coil, double? ampsPerUnit, double? stepVolts)
    {
        double amps = Math.Abs((step.Step.Value * ampsPerUnit) ?? (stepVolts * coil.AmpsPerVolt) ?? 0);

        // A supply at its limit slows the edge until the fitted lag asks for just about the voltage that it has.
        return coil.InductanceUh * amps / step.LagUs.Value > 0.8 * coil.SupplyVolts
            ? $"a step of {Readable.Number(amps)} A takes the supply near its {Readable.Number(coil.SupplyVolts)} V, "
                + "which slows it. Make a smaller step."
            : null;
    }

    private static void Warn(Findings findings, CoilSettings coil, StepFit step, FittedData data)
    {
        double slow = SlowResidual(data) / Math.Abs(step.Step.Value);
        if (findings.ChangesAnything && slow > 1e-3)
        {
            findings.Warnings.Add(
                $"The model misses the trace by {Readable.Number(100 * slow, 2)}% of the step, beyond its noise. See the residuals.");
        }

        if (findings.Estimates[0] is { IsFixed: true } gain && gain.Value < 0.9 * coil.AmpsPerVolt)
        {
            findings.Warnings.Add(
                $"At the lower gain, max_amps allows {Readable.Number(coil.MaxAmps / gain.Value)} V in place of "
                + $"{Readable.Number(coil.MaxAmps / coil.AmpsPerVolt)} V. Check the probe's scale before you use this file.");
        }

        if (findings.Superseded.Count > 0 && coil.Eddy2Fraction > 0)
        {
            findings.Warnings.Add("The one fitted eddy current stands for both of the file's, so eddy2_fraction and eddy2_us are removed.");
        }
    }

    // The rms of the residuals' means over short stretches, less what their noise would give.
    private static double SlowResidual(FittedData data)
    {
        int length = Math.Max(3, data.X.Length / 100);
        double[][] stretches = [.. data.Residuals.Chunk(length).Where(stretch => stretch.Length == length)];
        double between = stretches.Average(stretch => Math.Pow(stretch.Average(), 2));
        double within = stretches.Average(stretch => stretch.Average(value => value * value)) - between;
        return Math.Sqrt(Math.Max(0, between - (2 * within / (length - 1))));
    }

    private static double[] Thinned(double[] values, int first, int end) =>
        [.. new ArraySegment<double>(values, first, end - first).Chunk(1 + ((end - first - 1) / MostPoints)).Select(run => run.Average())];
}
