using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Optimizer;

/// <summary>An optimised loading ramp.</summary>
public sealed class RampResult
{
    internal RampResult(
        Waveform waveform, SimulationResult simulated, RampCheckpoint end, StopReason reason, IReadOnlyList<string> warnings,
        IReadOnlyList<string> limitsReached)
    {
        Waveform = waveform;
        Simulated = simulated;
        End = end;
        StopReason = reason;
        LimitsReached = limitsReached;
        Warnings = simulated.Warning is { } warning ? [.. warnings, warning] : warnings;
    }

    /// <summary>K(t) and S(t).</summary>
    public Waveform Waveform { get; }

    /// <summary>The converged figures of that waveform on the full equation.</summary>
    public Figures Figures => Simulated.Figures;

    /// <summary>The minimised cost on the full equation, of the guess and of each accepted iteration. It never rises.</summary>
    public IReadOnlyList<double> History => End.Solver.History.AsReadOnly();

    /// <summary>Why the search stopped.</summary>
    public StopReason StopReason { get; }

    /// <summary>What the user should know before playing the ramp.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal SimulationResult Simulated { get; }

    internal RampCheckpoint End { get; }

    /// <summary>The keys of the limits that the ramp presses against.</summary>
    internal IReadOnlyList<string> LimitsReached { get; }
}
