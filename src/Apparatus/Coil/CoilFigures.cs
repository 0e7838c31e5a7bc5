using Bridge.Apparatus.Actuators;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Coil;

/// <summary>The figures of a coil that tuning fits: its lag, and its first eddy mode.</summary>
/// <remarks>A time is scaled by its factor. A fraction must stay below a ceiling, so its factor scales the odds, a/(ceiling − a).</remarks>
internal static class CoilFigures
{
    /// <summary>The most that both eddy modes of a file may hold back together.</summary>
    public const double EddyCeiling = 0.9;

    /// <summary>Where the file knows of no eddy current, the fit starts from these.</summary>
    private const double LeastStartFraction = 0.05;
    private const double DefaultEddyUs = 400;

    /// <summary>The ceiling of both fractions in a test of the model, and the odds against the second at its start.</summary>
    private const double TestedEddiesCeiling = 0.95;
    private const double OddsAgainstSecondEddy = 30;

    public static FittedFigure[] Of(CoilActuator coil) =>
    [
        new("lag_us", coil.LagUs, PriorWidth: 0.4, factor => Math.Max(coil.LagUs, coil.SampleUs) * factor),
        new("eddy_fraction", coil.EddyFraction, PriorWidth: 0.8, factor => EddyFraction(coil, factor)),
        new("eddy_us", coil.EddyUs, PriorWidth: 0.5, factor => (coil.EddyFraction > 0 ? coil.EddyUs : DefaultEddyUs) * factor),
    ];

    /// <summary>The values are in the order of <see cref="Of"/>.</summary>
    public static CoilActuator With(CoilActuator coil, ReadOnlySpan<double> values) =>
        coil with { LagUs = values[0], EddyFraction = values[1], EddyUs = values[2] };

    /// <summary>For a test of the model: the coil with a second eddy mode, whose odds are scaled by a factor.</summary>
    public static CoilActuator WithSecondEddy(CoilActuator coil, double timeUs, double factor) => coil with
    {
        Eddy2Fraction = (TestedEddiesCeiling - coil.EddyFraction) / (1 + (OddsAgainstSecondEddy / factor)),
        Eddy2Us = timeUs,
    };

    public static void Write(CoilActuator coil, TomlEditor editor) => editor
        .Set(coil.Name, "lag_us", coil.LagUs)
        .Set(coil.Name, "eddy_fraction", coil.EddyFraction)
        .Set(coil.Name, "eddy_us", coil.EddyUs);

    private static double EddyFraction(CoilActuator coil, double factor)
    {
        double ceiling = EddyCeiling - coil.Eddy2Fraction;
        double start = Math.Clamp(coil.EddyFraction, LeastStartFraction, EddyCeiling * ceiling);
        double odds = start / (ceiling - start) * factor;
        return ceiling * odds / (1 + odds);
    }
}
