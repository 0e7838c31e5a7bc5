namespace Bridge.Numerics.Filters;

/// <summary>The term Gain/(1 + s TimeUs) of a transfer function. The time must be positive.</summary>
internal sealed record LowPassTerm(double Gain, double TimeUs);

/// <summary>
/// A transfer function in partial fractions, H(s) = Gain + SlopeGainUs·s + Σ low-pass terms, with s in inverse microseconds.
/// Before the ramp its input has been constant for ever.
/// </summary>
internal sealed record LinearFilter(double Gain, double SlopeGainUs, params IReadOnlyList<LowPassTerm> LowPasses);
