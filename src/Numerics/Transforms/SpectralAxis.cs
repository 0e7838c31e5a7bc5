using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Numerics.Transforms;

/// <summary>Equally spaced points across a box centred on 0, and the transform between them and waves of definite momentum.</summary>
/// <remarks>Values on an axis are amplitudes: their squares sum to the norm.</remarks>
internal abstract class SpectralAxis
{
    protected SpectralAxis(int count, double length, Kernels? kernels)
    {
        Count = count;
        Length = length;
        Kernels = kernels ?? Kernels.For(count);
        Fft = new Fft(count, Kernels);
    }

    public int Count { get; }

    public double Length { get; }

    public double Spacing => Length / Count;

    public Kernels Kernels { get; }

    protected Fft Fft { get; }

    /// <summary>The factor by which the way to momentum and back scales a field.</summary>
    protected abstract double RoundTripGain { get; }

    public abstract double PositionAt(int index);

    public abstract double MomentumAt(int index);

    public abstract void ToMomentum(in Field field);

    public abstract void ToPosition(in Field field);

    /// <summary>The known phase by which a stored value differs from the wave function.</summary>
    public virtual Complex GaugeAt(int index) => Complex.One;

    public Column Shape(Func<double, double> ofPosition) => Column.Of(Count, i => ofPosition(PositionAt(i)));

    /// <summary>The table with which <see cref="Filter"/> applies a function of momentum.</summary>
    public Field Response(Func<double, Complex> ofMomentum) => Field.Of(Count, i => ofMomentum(MomentumAt(i)) / RoundTripGain);

    public void Filter(in Field field, in Field response)
    {
        ToMomentum(field);
        Kernels.Multiply(field, response);
        ToPosition(field);
    }

    /// <summary>The adjoint of <see cref="Filter"/>, which undoes it where the response is a pure phase.</summary>
    public void FilterBack(in Field field, in Field response)
    {
        ToMomentum(field);
        Kernels.Multiply(field.Swapped, response);
        ToPosition(field);
    }
}
