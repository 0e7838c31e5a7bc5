using Bridge.Numerics.Vectors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Bridge.Physics.Bands;

/// <summary>
/// The even Bloch states of the lattice at zero quasimomentum, which are all that a cloud at rest can reach.
/// Energies are in recoil energies, and each state has a cell mean |u|² of 1.
/// </summary>
/// <remarks>
/// In recoil energies the lattice is V cos²kx = V/2 + (V/4)(exp(2ikx) + exp(−2ikx)). So a plane wave of momentum p k has the energy
/// p² + V/2, and V/4 couples it to those at p ± 2: the Hamiltonian is tridiagonal.
/// </remarks>
internal sealed class BlochBands
{
    /// <summary>The plane waves of the calculation are enough up to this depth.</summary>
    public const double MaxDepthEr = 200;

    private readonly Evd<double> _states;
    private readonly double[] _lowest;
    private readonly int _samples;

    public BlochBands(double depthEr)
    {
        // The basis is 1 and √2 cos(2mkx), which makes the first coupling √2 times the others.
        int size = Harmonics(depthEr) + 1;
        var hamiltonian = Hamiltonian(depthEr, Reals.Tabulate(size, m => 2 * m));
        hamiltonian[0, 1] *= Math.Sqrt(2);
        hamiltonian[1, 0] *= Math.Sqrt(2);
        _states = hamiltonian.Evd(Symmetricity.Symmetric);
        _samples = 2 * size;
        _lowest = OverHalfCell(0);
        InteractionGain = CellMean(i => Math.Pow(_lowest[i], 4));
    }

    public double LowestEr => EnergyEr(0);

    /// <summary>The gap to the first even excited band.</summary>
    public double GapEr => EnergyEr(1) - EnergyEr(0);

    /// <summary>g, the cell mean of |u|⁴: the factor by which the lattice raises the interaction.</summary>
    public double InteractionGain { get; }

    /// <summary>How many harmonics each way give a band's energy to rounding error.</summary>
    public static int Harmonics(double depthEr) => 5 + (int)Math.Sqrt(Math.Abs(depthEr));

    /// <summary>The lowest state at any quasimomentum, as real amplitudes of plane waves whose neighbours differ by 2k.</summary>
    public static (double EnergyEr, Vector<double> Amplitudes) LowestState(double depthEr, double[] momentaOverK)
    {
        var states = Hamiltonian(depthEr, momentaOverK).Evd(Symmetricity.Symmetric);
        return (states.EigenValues[0].Real, states.EigenVectors.Column(0));
    }

    /// <summary>The share of the lowest state's atoms in each of the two momentum peaks at ±2k × <paramref name="order"/>.</summary>
    public double PeakWeight(int order)
    {
        if (order >= _states.EigenVectors.RowCount)
        {
            return 0;
        }

        int peaks = order == 0 ? 1 : 2;
        return Math.Pow(_states.EigenVectors[order, 0], 2) / peaks;
    }

    /// <summary>c of the term −c U²|A|⁴, in inverse recoil energies: repulsion widens each site, which lowers its energy.</summary>
    /// <remarks>To second order in the interaction, c = 3 Σ_b ⟨u_b u³⟩²/(E_b − E_0), where ⟨·⟩ is the cell mean.</remarks>
    public double Softening()
    {
        double sum = 0;
        for (int band = 1; band < 4; band++)
        {
            double[] excited = OverHalfCell(band);
            double coupling = CellMean(i => excited[i] * Math.Pow(_lowest[i], 3));
            sum += 3 * Math.Pow(coupling, 2) / (EnergyEr(band) - LowestEr);
        }

        return sum;
    }

    /// <summary>The amplitude that a sudden rise by one recoil energy leaves in the first even excited band.</summary>
    /// <remarks>To first order it is |⟨u_1 cos²kx u⟩|/(E_1 − E_0).</remarks>
    public double ExcitationPerEr()
    {
        double[] excited = OverHalfCell(1);
        return Math.Abs(CellMean(i => excited[i] * _lowest[i] * Math.Pow(double.CosPi(KxOverPi(i)), 2))) / GapEr;
    }

    /// <summary>The change of the gap per unit of the interaction energy U|A|².</summary>
    /// <remarks>An excited atom meets the others directly and by exchange, 2⟨u_1² u²⟩, where it had g before.</remarks>
    public double GapShift()
    {
        double[] excited = OverHalfCell(1);
        return (2 * CellMean(i => Math.Pow(excited[i] * _lowest[i], 2))) - InteractionGain;
    }

    private static Matrix<double> Hamiltonian(double depthEr, double[] momentaOverK) =>
        Matrix<double>.Build.Dense(momentaOverK.Length, momentaOverK.Length, (i, j) => Math.Abs(i - j) switch
        {
            0 => (momentaOverK[i] * momentaOverK[i]) + (depthEr / 2),
            1 => depthEr / 4,
            _ => 0,
        });

    private double EnergyEr(int band) => _states.EigenValues[band].Real;

    private double KxOverPi(int sample) => (sample + 0.5) / (2 * _samples);

    private double CellMean(Func<int, double> value)
    {
        double sum = 0;
        for (int sample = 0; sample < _samples; sample++)
        {
            sum += value(sample);
        }

        return sum / _samples;
    }

    private double[] OverHalfCell(int band)
    {
        double[] values = new double[_samples];
        for (int m = 0; m < _states.EigenVectors.RowCount; m++)
        {
            double amplitude = _states.EigenVectors[m, band] * (m == 0 ? 1 : Math.Sqrt(2));
            for (int sample = 0; sample < _samples; sample++)
            {
                values[sample] += amplitude * double.CosPi(2 * m * KxOverPi(sample));
            }
        }

        return values;
    }
}
