using Bridge.Physics.Geometries;
using Bridge.Physics.Runs;

namespace Bridge.Physics;

/// <summary>What a simulation may be told besides the waveform.</summary>
public sealed class SimulationOptions
{
    /// <summary>K/K0 of the trap in whose ground state the cloud starts.</summary>
    public double InitialTrap { get; init; } = 1;

    /// <summary>Receives the share of the work that is done, from any thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Once this is cancelled, the figures are returned as they stand after the round under way, converged or not.</summary>
    internal CancellationToken Hurry { get; init; }

    /// <summary>When the ramp ends, for a waveform that goes on into the hold. By default at its last row.</summary>
    internal double? RampUs { get; init; }

    /// <summary>By default the experiment's hold.</summary>
    internal double? HoldUs { get; init; }

    /// <summary>Has even a small cloud's convergence checked on the lowest band, where that can be done.</summary>
    internal bool PrefersOneRun { get; init; }

    /// <inheritdoc cref="RunWatch.SampleOn"/>
    internal IGeometry? SampleOn { get; init; }
}
