using static System.FormattableString;

namespace Bridge.Waveforms;

/// <summary>The values that a number in a file may take. It must always be finite.</summary>
internal sealed record Bounds(double Min, double Max, bool ExcludesMin = false, bool ExcludesMax = false)
{
    public static Bounds Any { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static Bounds Positive { get; } = Above(0);

    public static Bounds NonNegative { get; } = AtLeast(0);

    public static Bounds Above(double min) => new(min, double.PositiveInfinity, ExcludesMin: true);

    public static Bounds AtLeast(double min) => new(min, double.PositiveInfinity);

    public static Bounds Between(double min, double max) => new(min, max);

    public bool Contains(double value) =>
        double.IsFinite(value) && (ExcludesMin ? value > Min : value >= Min) && (ExcludesMax ? value < Max : value <= Max);

    /// <summary>Refuses the value of an option, which the message names by its property. One that was not given passes.</summary>
    public void Require(double? value, string option)
    {
        if (value is { } given && !Contains(given))
        {
            throw new InputException(Invariant($"`{option}` cannot be '{given}'. It must be {this}."));
        }
    }

    /// <summary>Words that follow "It must be".</summary>
    public override string ToString()
    {
        string lower = Invariant($"{(ExcludesMin ? "above" : "at least")} {Min}");
        string upper = Invariant($"{(ExcludesMax ? "below" : "at most")} {Max}");
        return (double.IsFinite(Min), double.IsFinite(Max)) switch
        {
            (true, true) => $"{lower} and {upper}",
            (true, false) => lower,
            (false, true) => upper,
            _ => "finite",
        };
    }
}
