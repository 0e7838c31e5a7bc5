using Bridge.Apparatus;
using Bridge.Simulator;
using Bridge.Simulator.Response;

namespace Bridge.Lab.Simulated;

/// <summary>How a simulated bench is set up.</summary>
internal sealed record BenchOptions
{
    /// <summary>What the hardware really is, where it differs from the apparatus file.</summary>
    public ApparatusSettings? Truth { get; init; }

    /// <summary>The hardware's time. Whatever waits for the hardware must use the same clock.</summary>
    public TimeProvider Clock { get; init; } = new SkippingClock();

    /// <inheritdoc cref="BenchHardware.SettlesBeforeShots"/>
    public bool SettlesBeforeShots { get; init; }

    /// <summary>Puts serial instruments on loopback TCP, where a round trip is many times quicker.</summary>
    public bool TcpOnly { get; init; }

    /// <summary>Wraps the instrument's end of each connection, to pace or to disturb it. It is told "coil" or "lattice".</summary>
    public Func<string, Stream, Stream>? Wire { get; init; }
}
