using Bridge.Lab.Common;

namespace Bridge.Lab.Calibration;

/// <summary>One figure of the apparatus file, as the data give it.</summary>
/// <param name="Key">Its key in the file.</param>
/// <param name="Previous">What the file says, if anything.</param>
/// <param name="Value">The fitted value, or NaN.</param>
/// <param name="Uncertainty">Half the width of its 68% interval.</param>
/// <param name="Doubt">Why the data cannot fix it, and what would; null if they can.</param>
internal sealed record Estimate(string Key, double? Previous, double Value, double Uncertainty, string? Doubt = null)
{
    public bool IsFixed => Doubt is null;

    public string Reading => IsFixed ? $"{Readable.Number(Value, 4)} ± {Readable.Number(Uncertainty, 2)}" : "not fixed";

    public static Estimate Unknown(string key, double? previous, string doubt) => new(key, previous, double.NaN, double.NaN, doubt);

    /// <summary>The first doubt raised is the one that is told.</summary>
    public Estimate Unless(bool doubtful, string doubt) => doubtful && IsFixed ? this with { Doubt = doubt } : this;

    public Estimate UnlessVague(Precision demand, string remedy) =>
        Unless(!(Value > 0 && Uncertainty <= demand.Share * Value), $"{demand.Shortfall} {demand.Remedy ?? remedy}");
}
