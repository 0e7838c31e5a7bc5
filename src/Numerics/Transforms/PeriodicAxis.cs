using Bridge.Numerics.Vectors;

namespace Bridge.Numerics.Transforms;

/// <summary>An axis for any state, with periodic ends.</summary>
internal sealed class PeriodicAxis(int count, double length, Kernels? kernels = null) : SpectralAxis(count, length, kernels)
{
    protected override double RoundTripGain => Count;

    public override double PositionAt(int index) => (index - (Count / 2)) * Spacing;

    public override double MomentumAt(int index)
    {
        int frequency = Fft.FrequencyAt(index);
        return Math.Tau / Length * (2 * frequency < Count ? frequency : frequency - Count);
    }

    public override void ToMomentum(in Field field) => Fft.Forward(field);

    public override void ToPosition(in Field field) => Fft.Inverse(field);
}
