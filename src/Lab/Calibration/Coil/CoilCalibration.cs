using Bridge.Apparatus.Coil;
using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>Gain, lag and eddy current from the trace of one step.</summary>
internal static class CoilCalibration
{
    private const string Longer = "Record a longer trace, with more points or more averaging.";
    private const string ScaleOption = $"`{nameof(CoilTraceOptions.AmpsPerUnit)}`";

    public static Findings Run(string path, CoilActuator coil, CoilTraceOptions options) =>
        Run(TableReader.Read(path, options.Table), coil, options);

    public static Findings Run(NumberTable table, CoilActuator coil, CoilTraceOptions options)
    {
        options.Check();
        var leftOut = new LeftOutRows(table);
        List<string> notes = [];
        var trace = CoilTrace.Read(table, options, leftOut, notes);

        double resolution = Medians.Resolution(trace.Points.Y);
        var screened = Fit(trace.Points, resolution, options);
        var step = screened.Fit;
        var points = leftOut.Keep(trace.Points, screened.Kept, Flaw.Outlier);
        var data = new FittedData("Time (µs)", ColumnChoice.AxisLabel(trace.Signal, "Signal"), step.TimeUs, step.Signal, step.SignalAt);
        string? doubt = StepDoubts.Shape(step, data);
        if (doubt is null)
        {
            RequirePlausibleScale(table, trace.Signal, step, coil, options);
        }

        doubt = StepDoubts.Overloads(leftOut.Rows(Flaw.Overload).Length, points.Count)
            ?? doubt
            ?? StepDoubts.Clipping(points, step, resolution)
            ?? StepDoubts.Saturation(step, coil, trace.AmpsPerUnit, options.StepVolts)
            ?? StepDoubts.Misfit(screened, data, resolution);

        var demand = step.Rounding.IsCoarse ? Precision.ForCoarseRounding : Precision.For(leftOut.AnySpoilt);
        Estimate[] estimates =
            [Gain(step, trace, coil, options, demand), Lag(step, coil, options, demand), .. Eddy(step, coil, options, demand)];
        estimates = [.. estimates.Select(estimate => estimate with { Doubt = doubt ?? estimate.Doubt })];
        notes.AddRange(Cautions(estimates, coil));
        if (doubt is null && StepClipping.MayHideStart(points, step))
        {
            notes.Add("The level before the step shows no noise. Check that it was on the scope's screen, or the figures are wrong.");
        }

        return new Findings("coil", data, estimates)
        {
            Columns = trace.Columns,
            LeftOut = leftOut.ToList(),
            Notes = notes,
            Superseded = estimates[^1].IsFixed ? ["eddy2_fraction", "eddy2_us"] : [],
        };
    }

    private static Screened<StepFit> Fit(Points points, double resolution, CoilTraceOptions options)
    {
        double[] rough = Outliers.RoughResiduals(points.Y);
        double[] smoothed = [.. points.Y.Zip(rough, (value, residual) => value - residual)];
        double span = smoothed.Max() - smoothed.Min();
        double ofRounding = Math.Min(3 * resolution, 0.1 * span);

        // A running median follows a step closely. A burst that it let through would pull a short first level, and hide there.
        return Outliers.Screen(
            rough,
            Math.Max(0.01 * span, ofRounding),
            Math.Max(2e-3 * span, ofRounding),
            kept => new StepFit(points.Where(kept), resolution, mayHaveEddy: !options.IsCurrent),
            screened => points.ResidualsFrom(screened.Fit.SignalAt));
    }

    // A probe's data sheet gives amperes for each volt, and that is easily typed for a column in millivolts.
    private static void RequirePlausibleScale(
        NumberTable table, TableColumn signal, StepFit step, CoilActuator coil, CoilTraceOptions options)
    {
        if (options.AmpsPerUnit is not { } given || signal.Heading.Unit is not { Quantity: Quantity.Volts, Exponent: < 0 } unit)
        {
            return;
        }

        double amps = Math.Abs(step.Step.Value * given);
        double expectedAmps = (options.StepVolts * coil.AmpsPerVolt) ?? (0.1 * coil.MaxAmps);
        if (amps * Math.Sqrt(unit.Factor) > expectedAmps)
        {
            throw table.Error(
                $"{signal.Label} is in {signal.Heading.UnitText}, so {ScaleOption} {Readable.Number(given, 6)} makes this a step of "
                + $"{Readable.Number(amps)} A. For a probe of {Readable.Number(given, 6)} A for each volt, "
                + $"give {ScaleOption} {Readable.Number(given * unit.Factor, 6)}.");
        }
    }

    private static Estimate Gain(StepFit step, CoilTrace trace, CoilActuator coil, CoilTraceOptions options, Precision demand)
    {
        const string Key = "amps_per_volt";
        if (trace.AmpsPerUnit / options.StepVolts is not { } scale)
        {
            return Estimate.Unknown(Key, coil.AmpsPerVolt, $"it needs {string.Join(", and ", GainNeeds(trace, options))}.");
        }

        // An eddy current too slow to show in the trace would pass for a lower gain.
        double eddyUs = step.HasEddy ? step.EddyUs.Value : coil.Response.SlowestEddyUs;
        double settlingUs = 3 * Math.Max(step.LagUs.Value, options.IsCurrent ? 0 : eddyUs);
        return new Estimate(Key, coil.AmpsPerVolt, Math.Abs(step.Step.Value * scale), Math.Abs(step.Step.Uncertainty * scale))
            .Unless(step.TimeUs[^1] - step.StartUs < settlingUs, $"the trace ends before the signal has settled. {Longer}")
            .UnlessVague(demand, Longer);
    }

    private static IEnumerable<string> GainNeeds(CoilTrace trace, CoilTraceOptions options)
    {
        if (options.StepVolts is null)
        {
            yield return $"`{nameof(options.StepVolts)}`";
        }

        if (trace.AmpsPerUnit is null)
        {
            var heading = trace.Signal.Heading;
            string example = heading.Unit is { Quantity: Quantity.Volts, Exponent: < 0 } unit
                ? $" ({Readable.Number(10 * unit.Factor)} for a probe of 10 A for each volt)"
                : "";
            yield return heading.UnitText is null
                ? $"{ScaleOption}, since {trace.Signal.Label} states no unit"
                : $"{ScaleOption}: the amperes for each {heading.UnitText} of {trace.Signal.Label}{example}";
        }
    }

    private static Estimate Lag(StepFit step, CoilActuator coil, CoilTraceOptions options, Precision demand)
    {
        // An eddy current that hides in the noise passes for a longer lag. The one in the file shows by how much.
        var (lagUs, uncertaintyUs) = step.LagUs;
        bool mayHideEddy = !step.HasEddy && !options.IsCurrent && coil.EddyFraction > 0;
        double rivalUs = (mayHideEddy ? step.LagUsWithEddy(coil.EddyFraction, coil.EddyUs) : null) ?? lagUs;
        return new Estimate("lag_us", coil.LagUs, lagUs, uncertaintyUs)
            .Unless(
                step.TimeUs.Count(time => time > step.StartUs && time < step.StartUs + lagUs) < 2,
                "the edge is faster than the samples. Sample faster.")
            .Unless(Math.Abs(rivalUs - lagUs) > 0.05 * lagUs, $"an eddy current could hide in the noise, and pass for lag. {Longer}")
            .UnlessVague(demand, Longer);
    }

    private static Estimate[] Eddy(StepFit step, CoilActuator coil, CoilTraceOptions options, Precision demand)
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
            .Unless(step.EddyFraction.Value is <= 0 or > 0.9, "the trace bends as no eddy current makes it. Check the probe.")
            .UnlessVague(demand, Longer);
        var time = new Estimate("eddy_us", coil.EddyUs, step.EddyUs.Value, step.EddyUs.Uncertainty)
            .Unless(step.TimeUs[^1] - step.StartUs < step.EddyUs.Value, $"the eddy current outlasts the trace. {Longer}")
            .UnlessVague(demand, Longer);

        // Either without the other would describe a chamber that was never measured.
        return [fraction with { Doubt = fraction.Doubt ?? time.Doubt }, time with { Doubt = fraction.Doubt ?? time.Doubt }];
    }

    private static IEnumerable<string> Cautions(Estimate[] estimates, CoilActuator coil)
    {
        const string Check = "Check the probe's scale before you use this file.";
        var gain = estimates[0];
        if (gain.IsFixed && gain.Value < 0.9 * coil.AmpsPerVolt)
        {
            yield return $"At the lower gain, max_amps allows {Readable.Number(coil.MaxAmps / gain.Value)} V in place of "
                + $"{Readable.Number(coil.MaxAmps / coil.AmpsPerVolt)} V. {Check}";
        }

        if (gain.IsFixed && gain.Value > 1.5 * coil.AmpsPerVolt)
        {
            yield return $"The gain is {Readable.Number(gain.Value / coil.AmpsPerVolt, 2)} times the file's. {Check}";
        }

        if (estimates[^1].IsFixed && coil.Eddy2Fraction > 0)
        {
            yield return "The one fitted eddy current stands for both of the file's, so eddy2_fraction and eddy2_us are removed.";
        }
    }
}
