namespace Bridge.Simulator.Instruments;

/// <summary>What the RF synthesisers need to know of the modulator that they feed.</summary>
internal static class Aom
{
    /// <summary>Another frequency deflects the beam by another angle, and it misses the atoms.</summary>
    public static bool IsAligned(double frequencyMhz, double carrierMhz) => Math.Abs(frequencyMhz - carrierMhz) <= 0.01 * carrierMhz;
}
