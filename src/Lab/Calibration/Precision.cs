using Bridge.Lab.Common;

namespace Bridge.Lab.Calibration;

/// <summary>How uncertain a figure may be, as a share of its value, and still be written. Its remedy replaces the usual one.</summary>
internal sealed record Precision(double Share, string Occasion, string? Remedy = null)
{
    /// <summary>The error of coarse rounding is not noise, and the scatter about the fit shows only a part of it.</summary>
    public static Precision ForCoarseRounding { get; } = new(
        0.02,
        ", which is too much for readings whose noise is below their rounding",
        "Fill the scope's screen with the step, use its high-resolution mode, or save more digits.");

    public string Shortfall => $"it is uncertain by more than {Readable.Number(100 * Share)}%{Occasion}.";

    /// <summary>Where some readings are spoilt, others may pass for noise. Such data must fix a figure well within 5%.</summary>
    public static Precision For(bool anySpoilt) =>
        anySpoilt ? new(0.02, ", which is too much for data with spoilt readings") : new(0.1, "");
}
