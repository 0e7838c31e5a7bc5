using Bridge.Numerics.Vectors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Bridge.Physics.Bands;

/// <summary>
/// The even Bloch states of the lattice at zero quasimomentum, which are all that a cloud at rest can reach.
/// Energies are in recoil energies, and each state has a cell mean |u|² of 1.
/// </summary>
internal sealed class BlochBands
{
    private readonly Evd<double> _states;
    private readonly double[] _lowest;
    private readonly int _samples;

    public BlochBands(double depthEr)
    {
        // The basis is 1 and √2 cos(2mkx).
        int size = Harmonics(depthEr) + 1;
        var hamiltonian = Matrix<double>.Build.Dense(size, size, (i, j) =>
            i == j ? (4.0 * i * i) + (depthEr / 2) : Math.Abs(i - j) == 1 ? depthEr / 4 * (i * j == 0 ? Math.Sqrt(2) : 1) : 0);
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
        var hamiltonian = Matrix<double>.Build.Dense(momentaOverK.Length, momentaOverK.Length, (i, j) =>
            i == j ? (momentaOverK[i] * momentaOverK[i]) + (depthEr / 2) : Math.Abs(i - j) == 1 ? depthEr / 4 : 0);
        var states = hamiltonian.Evd(Symmetricity.Symmetric);
        return (states.EigenValues[0].Real, states.EigenVectors.Column(0));
    }

    /// <summary>The share of the lowest state's atoms in each of the two momentum peaks at ±2k × <paramref name="order"/>.</summary>
    public double PeakWeight(int order) =>
        order < _states.EigenVectors.RowCount ? Math.Pow(_states.EigenVectors[order, 0], 2) / (order == 0 ? 1 : 2) : 0;

    /// <summary>c of the term −c U²|A|⁴, in inverse recoil energies: repulsion widens each site, which lowers its energy.</summary>
    public double Softening()
    {
        double sum = 0;
        for (int band = 1; band < 4; band++)
        {
            double[] excited = OverHalfCell(band);
            sum += 3 * Math.Pow(CellMean(i => excited[i] * Math.Pow(_lowest[i], 3)), 2) / (EnergyEr(band) - LowestEr);
        }

        return sum;
    }

    /// <summary>The amplitude that a sudden rise by one recoil energy leaves in the first even excited band.</summary>
    public double ExcitationPerEr()
    {
        double[] excited = OverHalfCell(1);
        return Math.Abs(CellMean(i => excited[i] * _lowest[i] * Math.Pow(double.CosPi(KxOverPi(i)), 2))) / GapEr;
    }

    /// <summary>The change of the gap per unit of the interaction energy U|A|².</summary>
    public double GapShift()
    {
        double[] excited = OverHalfCell(1);
        return (2 * CellMean(i => Math.Pow(excited[i] * _lowest[i], 2))) - InteractionGain;
    }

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
