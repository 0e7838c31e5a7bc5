using Bridge.Numerics.Filters;

namespace Bridge.Apparatus.Actuators;

/// <summary>A quantity that follows linearly from what an actuator delivers, and must stay between two named bounds.</summary>
internal sealed record SmoothLimit(LinearFilter Filter, string MinName, double Min, string MaxName, double Max)
{
    /// <summary>The share of a range that is kept free for sampling and rounding.</summary>
    private const double Headroom = 0.005;

    public SmoothLimit WithHeadroom()
    {
        double margin = Headroom * (Max - Min);
        return this with { Min = Min + margin, Max = Max - margin };
    }
}
