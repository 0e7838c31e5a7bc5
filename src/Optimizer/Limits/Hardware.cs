using Bridge.Waveforms;

namespace Bridge.Optimizer.Limits;

/// <summary>
/// A quantity that the apparatus must keep within bounds, such as a command current or a coil voltage:
/// ByValue·u + BySlope·u′ + ByMemory·(u through a low-pass filter), where u is K/K0 or S.
/// </summary>
/// <param name="Control">Which control u is.</param>
/// <param name="MinName">The apparatus key that sets the lower bound.</param>
/// <param name="Min">The lower bound.</param>
/// <param name="MaxName">The apparatus key that sets the upper bound.</param>
/// <param name="Max">The upper bound.</param>
internal sealed record HardwareLimit(int Control, string MinName, double Min, string MaxName, double Max)
{
    public double ByValue { get; init; }

    public double BySlopeUs { get; init; }

    public double ByMemory { get; init; }

    public double MemoryUs { get; init; } = 1;
}

/// <summary>What an apparatus can play.</summary>
/// <param name="Name">Its file, for messages.</param>
/// <param name="Limits">Its limits.</param>
/// <param name="TrapSampleUs">The clock of the coil's generator.</param>
/// <param name="LatticeSampleUs">The clock of the lattice's driver.</param>
/// <param name="FindProblem">The last word: why a waveform cannot be played, or null if it can.</param>
internal sealed record Hardware(
    string Name, IReadOnlyList<HardwareLimit> Limits, double TrapSampleUs, double LatticeSampleUs, Func<Waveform, string?> FindProblem);
