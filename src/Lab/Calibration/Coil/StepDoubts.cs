using Bridge.Apparatus.Coil;
using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;

namespace Bridge.Lab.Calibration;

/// <summary>What makes a whole trace unfit, so that it fixes no figure. Each gives the reason and the remedy, or null.</summary>
internal static class StepDoubts
{
    private const string OnScreen = "Set the scope so that the whole step stays on its screen.";

    public static string? Overloads(int overloads, int readings) =>
        overloads > 0.04 * readings ? $"the trace is clipped: {overloads} of its readings are overloads. {OnScreen}" : null;

    public static string? Clipping(Points points, StepFit step, double resolution) =>
        StepClipping.Level(points, step, resolution) is { } level
            ? $"the trace is clipped at {Readable.Number(level, 6)}. {OnScreen}"
            : null;

    public static string? Shape(StepFit step, FittedData data)
    {
        double size = Math.Abs(step.Step.Value);
        if (!(data.Rms < 0.2 * size && ResidualTests.SlowPart(data.Residuals) < 0.03 * size))
        {
            return $"the trace is not one step. Choose one with `{nameof(CoilTraceOptions.FromUs)}` and `{nameof(CoilTraceOptions.ToUs)}`.";
        }

        int before = data.X.Count(time => time < step.StartUs);
        return before < 5 ? "the trace does not show the level before the step. Start it earlier." : null;
    }

    public static string? Saturation(StepFit step, CoilActuator coil, double? ampsPerUnit, double? stepVolts)
    {
        double amps = Math.Abs((step.Step.Value * ampsPerUnit) ?? (stepVolts * coil.AmpsPerVolt) ?? 0);

        // A supply at its limit slows the edge until the fitted lag asks for just about the voltage that it has.
        return coil.InductanceUh * amps / step.LagUs.Value > 0.8 * coil.SupplyVolts
            ? $"a step of {Readable.Number(amps)} A takes the supply near its {Readable.Number(coil.SupplyVolts)} V, "
                + "which slows it. Make a smaller step, or check the signal's scale."
            : null;
    }

    public static string? Misfit(Screened<StepFit> screened, FittedData data, double resolution)
    {
        var step = screened.Fit;
        if (screened.LeavesOutTooMany)
        {
            return $"{screened.LeftOut} readings are far from the curve, too many to be accidents. Look for pickup, and record it again.";
        }

        // A signal with no noise to blur its rounding is off by up to half a step for long stretches.
        double size = Math.Abs(step.Step.Value);
        int edgeStart = data.X.Count(time => time < step.StartUs - step.LagUs.Value);
        int edgeEnd = data.X.Count(time => time < step.StartUs + (5 * step.LagUs.Value));
        double overall = ResidualTests.SlowPart(data.Residuals);
        double atEdge = ResidualTests.SlowPartWithin(data.Residuals, edgeStart..edgeEnd);
        if (overall > Math.Max(1e-3 * size, resolution / 2) || atEdge > Math.Max(3e-3 * size, resolution / 2))
        {
            return $"the model misses the trace by {Readable.Number(100 * Math.Max(overall, atEdge) / size, 2)}% of the step, beyond its "
                + "noise. The residuals may show ringing, hum, drift or a second eddy current.";
        }

        return step.HasEddy && step.EddyFraction.Value < -0.01
            ? "the trace overshoots or bends as no eddy current makes it. Check the supply's loop and the probe."
            : null;
    }
}
