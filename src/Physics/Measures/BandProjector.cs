using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Measures;

/// <summary>Projects onto the lowest Bloch band of the full lattice, in a box of an even number of sites.</summary>
/// <remarks>
/// Each wave of the axis belongs to one quasimomentum, and so to one Bloch state |b⟩ of the band. With the rest
/// r = ψ − Σ|b⟩⟨b|ψ⟩ on each row, the excited fraction is Σ|r|², and its costate is −r.
/// </remarks>
internal sealed class BandProjector
{
    private readonly EvenAxis _axis;
    private readonly int _stateCount;

    /// <summary>For each wave, the one Bloch state that holds it, and its amplitude there.</summary>
    private readonly (int State, Complex Amplitude)[] _waves;

    public BandProjector(EvenAxis axis, ScaledModel model)
    {
        int sites = (int)Math.Round(axis.Length / model.SiteSpacing);
        int harmonics = BlochBands.Harmonics(model.DepthEr);
        _axis = axis;
        _stateCount = sites / 2;
        _waves = new (int, Complex)[axis.Count];
        int[] indexOfWave = new int[axis.Count];
        for (int index = 0; index < axis.Count; index++)
        {
            indexOfWave[axis.WaveAt(index)] = index;
        }

        for (int state = 0; state < Math.Min(_stateCount, axis.Count); state++)
        {
            // The lattice couples the plane waves j and j ± sites. In an even state, −1 − j has the amplitude of j.
            List<int> coupled = [];
            for (int wave = state - (harmonics * sites); wave < harmonics * sites; wave += sites)
            {
                if (wave >= -axis.Count && wave < axis.Count)
                {
                    coupled.Add(wave);
                }
            }

            double[] momentaOverK = [.. coupled.Select(wave => ((2.0 * wave) + 1) / sites)];
            var amplitudes = BlochBands.LowestState(model.DepthEr, momentaOverK).Amplitudes;
            for (int i = 0; i < coupled.Count; i++)
            {
                int index = indexOfWave[coupled[i] < 0 ? -1 - coupled[i] : coupled[i]];
                _waves[index] = (state, amplitudes[i] * axis.WavePhaseAt(index));
            }
        }
    }

    /// <summary>Returns the share of the norm outside the lowest band, and adds −∂/∂ψ* of it to the costate, if one is given.</summary>
    [MethodImpl(Jit.Hot)]
    public double ExcitedFraction(ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var field = Field.Zero(_axis.Count);
        var overlaps = new Complex[_stateCount];
        double excited = 0;
        for (int start = 0; start < state.Length; start += _axis.Count)
        {
            field.Load(state.Slice(start, _axis.Count));
            _axis.ToMomentum(field);
            Array.Clear(overlaps);
            for (int i = 0; i < _waves.Length; i++)
            {
                overlaps[_waves[i].State] += Complex.Conjugate(_waves[i].Amplitude) * field[i];
            }

            // Summing what is left, rather than taking what is kept from 1, keeps small fractions free of rounding.
            for (int i = 0; i < _waves.Length; i++)
            {
                var rest = field[i] - (_waves[i].Amplitude * overlaps[_waves[i].State]);
                excited += Amplitudes.Norm(rest);
                field[i] = rest;
            }

            if (!costate.IsEmpty)
            {
                _axis.ToPosition(field);
                for (int i = 0; i < _axis.Count; i++)
                {
                    costate[start + i] -= field[i];
                }
            }
        }

        return excited;
    }
}
