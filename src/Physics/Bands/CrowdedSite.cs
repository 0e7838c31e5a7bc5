using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Bands;

/// <summary>The state of a lattice that is evenly filled with interacting atoms at rest. Energies are in recoil energies.</summary>
/// <remarks>
/// It is the periodic u, of cell mean u² = 1, with (p² + V cos²kx + w u²) u = μ u, where w is U times the mean density.
/// Each step takes a share of the residual off each harmonic: one over the harmonic's energy, plus enough to keep it stable.
/// </remarks>
internal sealed class CrowdedSite
{
    private const int MaxSteps = 2000;

    private readonly double[] _amplitudes;

    [MethodImpl(Jit.Hot)]
    public CrowdedSite(double depthEr, double interactionEr)
    {
        int harmonics = BlochBands.Harmonics(depthEr) + 1;
        int samples = 2 * harmonics;
        double[][] waves = new double[harmonics][];
        for (int m = 0; m < harmonics; m++)
        {
            waves[m] = Reals.Tabulate(samples, i => (m == 0 ? 1 : Math.Sqrt(2)) * double.CosPi(m * (i + 0.5) / samples));
        }

        double[] state = new double[samples];
        double[] pushed = new double[samples];
        double[] applied = new double[harmonics];
        double stiffness = 1 + depthEr + (3 * Math.Abs(interactionEr) * Math.Sqrt(1 + depthEr));
        _amplitudes = new double[harmonics];
        _amplitudes[0] = 1;
        double miss = 1;
        for (int step = 0; step < MaxSteps && miss > 1e-18; step++)
        {
            Array.Clear(state);
            for (int m = 0; m < harmonics; m++)
            {
                Reals.AddScaled(state, _amplitudes[m], waves[m]);
            }

            for (int i = 0; i < samples; i++)
            {
                double lattice = depthEr * (1 + (waves[1][i] / Math.Sqrt(2))) / 2;
                pushed[i] = (lattice + (interactionEr * state[i] * state[i])) * state[i];
            }

            for (int m = 0; m < harmonics; m++)
            {
                applied[m] = (4 * m * m * _amplitudes[m]) + (Reals.Dot(pushed, waves[m]) / samples);
            }

            ChemicalPotentialEr = Reals.Dot(_amplitudes, applied);
            miss = 0;
            for (int m = 0; m < harmonics; m++)
            {
                double residual = applied[m] - (ChemicalPotentialEr * _amplitudes[m]);
                _amplitudes[m] -= residual / ((4 * m * m) + stiffness);
                miss += residual * residual;
            }

            Reals.Combine(_amplitudes, 1 / Math.Sqrt(Reals.Dot(_amplitudes, _amplitudes)), _amplitudes, 0);
        }

        Mobility = samples / state.Sum(value => 1 / (value * value));
    }

    public double ChemicalPotentialEr { get; }

    /// <summary>The current that a slope of the phase drives, over that without a lattice: 1/⟨1/u²⟩, as for resistors in series.</summary>
    public double Mobility { get; }

    /// <summary>u at a place, given in sites from a top of the lattice.</summary>
    public double At(double sites) => _amplitudes.Select((value, m) => value * (m == 0 ? 1 : Math.Sqrt(2) * double.CosPi(2 * m * sites))).Sum();

    /// <summary>The share of the atoms that is not in the state of another filling.</summary>
    public double ShareOutside(CrowdedSite other) => 1 - Math.Pow(Reals.Dot(_amplitudes, other._amplitudes), 2);
}
