using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Actuators;

/// <summary>One actuator's part of a shot.</summary>
/// <param name="Watches">What its limits saw.</param>
internal sealed record OutputPlan(IReadOnlyList<LimitWatch> Watches)
{
    /// <summary>The most samples that are worked out for one ramp.</summary>
    public const int MostSamples = 4_000_000;

    // Far beyond any limit, and far from overflow in what is derived from it.
    private const double Absurd = 1e12;

    /// <summary>Null only where the shot is too long or too wild to work out.</summary>
    public Table? Table { get; init; }

    /// <summary>The command in each sample, in the actuator's unit.</summary>
    public double[] Commands { get; init; } = [];

    /// <summary>What else the commands ask of the hardware.</summary>
    public IReadOnlyList<Demand> Demands { get; init; } = [];

    /// <summary>False for NaN, too.</summary>
    public static bool CanBeRounded(double command) => Math.Abs(command) < Absurd;
}

/// <summary>A quantity in each sample, whose size of either sign is limited.</summary>
/// <param name="Id">A short name for its plot.</param>
/// <param name="Title">What it is.</param>
/// <param name="Axis">Its name and unit.</param>
/// <param name="Limit">The name of its limit.</param>
/// <param name="Values">One for each sample.</param>
internal sealed record Demand(string Id, string Title, string Axis, string Limit, double[] Values);
