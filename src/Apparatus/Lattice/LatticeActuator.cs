using Bridge.Apparatus.Actuators;

namespace Bridge.Apparatus.Lattice;

/// <summary>The lattice's AOM driver, or the generator that sets its intensity servo.</summary>
internal sealed record LatticeSettings : DeviceSettings
{
    public override string Name => "lattice";

    /// <summary>The RF frequency. Zero for a lattice that is driven by a voltage.</summary>
    public double CarrierMhz { get; init; }

    public required DepthCurve Curve { get; init; }

    public required double MaxDepthEr { get; init; }

    public double SafeDepthEr { get; init; }
}
