using Bridge.Numerics.Filters;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Limits;

/// <summary>One end of an allowed range.</summary>
/// <param name="Name">What sets it, for messages: usually a key of the apparatus file.</param>
/// <param name="Value">In the unit of the quantity that it bounds.</param>
internal sealed record NamedBound(string Name, double Value);

/// <summary>A quantity that the apparatus must keep within bounds, such as a command or a supply's voltage.</summary>
/// <param name="Control">The control that it follows from.</param>
/// <param name="Filter">Gives the quantity from the control. A constant part of it belongs in the bounds.</param>
/// <param name="Min">The lower bound.</param>
/// <param name="Max">The upper bound.</param>
internal sealed record HardwareLimit(RampControl Control, LinearFilter Filter, NamedBound Min, NamedBound Max);

/// <summary>What an apparatus can play. It is data: the optimiser knows nothing of the devices behind it.</summary>
/// <param name="Name">Its file, for messages.</param>
/// <param name="Limits">Smooth limits, for the search to steer by.</param>
internal sealed record Hardware(string Name, IReadOnlyList<HardwareLimit> Limits)
{
    /// <summary>The clock of the trap's output.</summary>
    public required double TrapSampleUs { get; init; }

    /// <summary>The clock of the lattice's output.</summary>
    public required double LatticeSampleUs { get; init; }

    /// <summary>The setting that ties the trap's output to its frequency. It is named when even the trap at rest breaks a limit.</summary>
    public required string TrapScaleName { get; init; }

    /// <summary>The last word: why a waveform cannot be played, or null if it can.</summary>
    public required Func<Waveform, string?> FindProblem { get; init; }
}
