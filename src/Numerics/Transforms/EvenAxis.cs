using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Numerics.Transforms;

/// <summary>
/// An axis for states that are even in x and vanish at the ends of the box: the accuracy of twice the points, at half the work.
/// </summary>
/// <remarks>
/// It keeps every second point of a cell-centred grid, whose mirror images are the others. The waves are cos((j + ½) 2πx/L).
/// Stored values carry the factor exp(−iπx/L), which makes them periodic. Their FFT then mixes only the waves j and n − 1 − j,
/// which lie at mirrored positions whatever the order of the passes, and one fold separates them. The transform is unitary.
/// </remarks>
internal sealed class EvenAxis : SpectralAxis
{
    private readonly Field _foldFactors;
    private readonly double _foldScale;
    private readonly int[] _waves;
    private readonly Complex[] _gauge;

    /// <summary>Makes an axis that stores <paramref name="count"/> points, an even number, and resolves twice as many.</summary>
    public EvenAxis(int count, double length, Kernels? kernels = null)
        : base(count, length, kernels)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(count % 2, 0);
        _foldScale = 1 / Math.Sqrt(2.0 * count);
        _foldFactors = Field.Zero(count / 2);
        _waves = new int[count];
        _gauge = new Complex[count];
        int width = Kernels.Width;
        for (int index = 0; index < count / 2; index++)
        {
            int wave = Fft.FrequencyAt(index);
            int partner = count - 1 - wave;
            int lane = index % width;
            _waves[index] = wave;
            _waves[count - width - index + (2 * lane)] = partner;
            _foldFactors[index] = Complex.FromPolarCoordinates(_foldScale, Math.PI / 2 * (((double)(wave - partner) / count) - 1));
        }

        for (int index = 0; index < count; index++)
        {
            _gauge[index] = Complex.FromPolarCoordinates(1, -Math.PI * PositionAt(index) / length);
        }
    }

    protected override double RoundTripGain => 1;

    public override double PositionAt(int index) => (index + 0.25 - (Count / 2)) * Spacing;

    public override double MomentumAt(int index) => (_waves[index] + 0.5) * Math.Tau / Length;

    public override Complex GaugeAt(int index) => _gauge[index];

    /// <summary>The number j of the wave that <see cref="ToMomentum"/> leaves at an index.</summary>
    public int WaveAt(int index) => _waves[index];

    /// <summary>What <see cref="ToMomentum"/> leaves at an index when given that index's own real, normalised wave.</summary>
    public Complex WavePhaseAt(int index)
    {
        bool isPartner = 2 * index >= Count;
        int wave = isPartner ? Count - 1 - _waves[index] : _waves[index];

        // The first point lies half a box from the centre, which gives every second wave a minus sign.
        var phase = Complex.FromPolarCoordinates(wave % 2 == 0 ? 1 : -1, Math.PI * wave / (2.0 * Count));
        return isPartner ? -Complex.ImaginaryOne * phase : phase;
    }

    /// <summary>The same state on an axis of the same length with at least as many points. Both arrays hold whole rows.</summary>
    public Complex[] Interpolate(ReadOnlySpan<Complex> state, EvenAxis finer)
    {
        var result = new Complex[state.Length / Count * finer.Count];
        var source = Field.Zero(Count);
        var target = Field.Zero(finer.Count);
        var ownPhases = Field.Of(Count, WavePhaseAt);
        var finerPhases = Field.Of(finer.Count, finer.WavePhaseAt);
        var waves = new Complex[finer.Count];
        for (int row = 0; row < state.Length / Count; row++)
        {
            source.Load(state.Slice(row * Count, Count));
            ToMomentum(source);
            Kernels.Multiply(source.Swapped, ownPhases);
            for (int index = 0; index < Count; index++)
            {
                waves[_waves[index]] = source[index];
            }

            for (int index = 0; index < finer.Count; index++)
            {
                target[index] = waves[finer._waves[index]];
            }

            finer.Kernels.Multiply(target, finerPhases);
            finer.ToPosition(target);
            target.Store(result.AsSpan(row * finer.Count, finer.Count));
        }

        return result;
    }

    public override void ToMomentum(in Field field)
    {
        Fft.Forward(field);
        Kernels.Fold(field, _foldFactors, _foldScale);
    }

    public override void ToPosition(in Field field)
    {
        Kernels.Unfold(field, _foldFactors, _foldScale);
        Fft.Inverse(field);
    }
}
