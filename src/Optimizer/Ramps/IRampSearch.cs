using Bridge.Optimizer.Problems;
using Bridge.Physics;

namespace Bridge.Optimizer.Ramps;

/// <summary>A way from the guess to the best ramp.</summary>
internal interface IRampSearch
{
    /// <summary>Stops early, with the best ramp so far, when cancelled.</summary>
    SearchEnd Run(CancellationToken cancellation);

    /// <summary>The lowest-band stage alone: a ramp, and that model's estimate of its cost. It is not repeated if it has run.</summary>
    (RampTable Ramp, double Cost) Sketch(CancellationToken cancellation);
}

/// <summary>Where a search ended.</summary>
/// <param name="Ramp">The best that it found.</param>
/// <param name="Simulated">That ramp on the full equation. Null if a cancellation left no time for it.</param>
/// <param name="History">The lowest cost on the full equation, each time that it fell.</param>
/// <param name="Checkpoint">Null if it was cancelled before its first iteration.</param>
/// <param name="Reason">Why it ended.</param>
internal sealed record SearchEnd(RampTable Ramp, SimulationResult? Simulated, double[] History, RampCheckpoint? Checkpoint, StopReason Reason);
