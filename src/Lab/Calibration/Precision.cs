using Bridge.Lab.Common;

namespace Bridge.Lab.Calibration;

/// <summary>How uncertain a figure may be, as a share of its value, and still be written.</summary>
internal sealed record Precision(double Share, string Occasion)
{
    public string Shortfall => $"it is uncertain by more than {Readable.Number(100 * Share)}%{Occasion}.";

    /// <summary>Where some readings are spoilt, others may pass for noise. Such data must fix a figure well within 5%.</summary>
    public static Precision For(bool anySpoilt) =>
        anySpoilt ? new(0.02, ", which is too much for data with spoilt readings") : new(0.1, "");
}
