using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Optimizer;

/// <summary>An optimised loading ramp.</summary>
public sealed class RampResult
{
    internal RampResult(Waveform waveform, SimulationResult? simulated, SearchEnd end, IReadOnlyList<string> warnings)
    {
        Waveform = waveform;
        Simulated = simulated;
        End = end.Checkpoint;
        History = end.History.AsReadOnly();
        StopReason = end.Reason;
        Warnings = simulated?.Warning is { } warning ? [.. warnings, warning] : warnings;
    }

    /// <summary>K(t) and S(t).</summary>
    public Waveform Waveform { get; }

    /// <summary>The converged figures of that waveform on the full equation, unless <see cref="IsVerified"/> is false.</summary>
    public Figures Figures => Simulated?.Figures ?? Figures.Unknown;

    /// <summary>False if the figures are estimates, or NaN: for a large cloud, after a cancellation or if no flat ramp was found.</summary>
    public bool IsVerified => Simulated?.Convergence is not null;

    /// <summary>Whether the plain ramp did better than anything that the search found, and so is the waveform.</summary>
    public bool IsPlain { get; internal init; }

    /// <summary>The minimised cost on the full equation, of the first ramp that it played and of each better one. It never rises.</summary>
    public IReadOnlyList<double> History { get; }

    /// <summary>Why the search stopped.</summary>
    public StopReason StopReason { get; }

    /// <summary>What the user should know before playing the ramp.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal SimulationResult? Simulated { get; }

    /// <summary>A single run of the plain ramp, for comparison.</summary>
    internal SimulationResult? Plain { get; init; }

    internal RampCheckpoint? End { get; }

    internal int Iterations => End?.Iterations ?? 0;

    /// <summary>The keys of the limits that the ramp presses against.</summary>
    internal IReadOnlyList<string> LimitsReached { get; init; } = [];
}
