namespace Bridge.Lab.Tuning;

/// <summary>What tuning fits, in the order of <see cref="BenchFigures.Unknowns"/>.</summary>
internal enum BenchUnknown
{
    Lag,
    EddyFraction,
    EddyTime,
    Depth,
    Atoms,
    Blur,

    /// <summary>Present only in a test of the model.</summary>
    SecondEddyFraction,
}
