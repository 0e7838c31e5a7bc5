using System.Numerics;
using Bridge.Optimizer.Systems;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Bridge.Optimizer;

/// <summary>N levels under iψ′ = (H₀ + Σ u Hᵤ)ψ. Each interval is one exact exponential, with the controls of its midpoint.</summary>
public sealed class LevelSystem : IControlledSystem
{
    private readonly Complex[] _initial;
    private readonly Matrix<Complex> _drift;
    private readonly Matrix<Complex>[] _couplings;

    /// <summary>Copies the state and the Hermitian matrices.</summary>
    /// <param name="initial">ψ(0), which will be normalised.</param>
    /// <param name="drift">H₀.</param>
    /// <param name="couplings">Hᵤ of each control.</param>
    /// <exception cref="ArgumentException">The state is zero, or a matrix is not Hermitian or has another size.</exception>
    public LevelSystem(Complex[] initial, Complex[,] drift, params IEnumerable<Complex[,]> couplings)
    {
        Matrix<Complex> Hermitian(Complex[,] entries)
        {
            var matrix = Matrix<Complex>.Build.DenseOfArray(entries);
            bool fits = matrix.RowCount == initial.Length && matrix.ColumnCount == initial.Length;
            return fits && (matrix - matrix.ConjugateTranspose()).FrobeniusNorm() <= 1e-12 * matrix.FrobeniusNorm()
                ? matrix
                : throw new ArgumentException($"Each Hamiltonian must be a finite, Hermitian {initial.Length} × {initial.Length} matrix.");
        }

        _initial = SystemChecks.Normalized(initial);
        _drift = Hermitian(drift);
        _couplings = [.. couplings.Select(Hermitian)];
    }

    /// <inheritdoc/>
    public Complex[] CreateInitialState() => [.. _initial];

    /// <inheritdoc/>
    public void Advance(ControlInterval interval, Span<Complex> state)
    {
        var levels = Diagonalize(interval);
        Turn(levels, InEigenbasis(levels, state), interval.Duration, state);
    }

    /// <inheritdoc/>
    public void Retreat(
        ControlInterval interval, Span<Complex> state, Span<Complex> costate, Span<double> gradientAtStart, Span<double> gradientAtEnd)
    {
        var levels = Diagonalize(interval);
        Vector psi = InEigenbasis(levels, state);
        Vector chi = InEigenbasis(levels, costate);
        for (int control = 0; control < _couplings.Length; control++)
        {
            // ∂J/∂u is minus the drive, integrated over the interval. In the eigenbasis each element beats at its own frequency:
            //
            //     ∂J/∂u = −2 dt Im Σ χ_r* (Hᵤ)_rc ψ_c exp(−ib) sin(b)/b,      b = (E_r − E_c) dt/2
            //
            // u is the midpoint's value, so each end of the interval takes half.
            var coupling = levels.EigenVectors.ConjugateTransposeThisAndMultiply(_couplings[control] * levels.EigenVectors);
            Complex integral = 0;
            foreach (var (row, column, element) in coupling.EnumerateIndexed())
            {
                double halfBeat = (levels.EigenValues[row] - levels.EigenValues[column]).Real * interval.Duration / 2;
                var meanBeat = Complex.FromPolarCoordinates(Trig.Sinc(halfBeat / Math.PI), -halfBeat);
                integral += Complex.Conjugate(chi[row]) * element * psi[column] * meanBeat;
            }

            gradientAtStart[control] -= interval.Duration * integral.Imaginary;
            gradientAtEnd[control] -= interval.Duration * integral.Imaginary;
        }

        Turn(levels, psi, -interval.Duration, state);
        Turn(levels, chi, -interval.Duration, costate);
    }

    /// <inheritdoc/>
    public double Drive(int control, ControlInterval interval, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state) =>
        2 * Vector.Build.Dense([.. costate]).ConjugateDotProduct(_couplings[control] * Vector.Build.Dense([.. state])).Imaginary;

    private static Vector InEigenbasis(Evd<Complex> levels, ReadOnlySpan<Complex> state) =>
        levels.EigenVectors.ConjugateTransposeThisAndMultiply(Vector.Build.Dense([.. state]));

    private static void Turn(Evd<Complex> levels, Vector amplitudes, double time, Span<Complex> target)
    {
        var turned = amplitudes.MapIndexed(
            (level, value) => value * Complex.FromPolarCoordinates(1, -time * levels.EigenValues[level].Real));
        (levels.EigenVectors * turned).ToArray().CopyTo(target);
    }

    private Evd<Complex> Diagonalize(ControlInterval interval)
    {
        SystemChecks.RequireControls(interval, _couplings.Length);
        var hamiltonian = _drift;
        for (int control = 0; control < _couplings.Length; control++)
        {
            hamiltonian += _couplings[control] * interval.At(control, 0.5);
        }

        return hamiltonian.Evd(Symmetricity.Hermitian);
    }
}
