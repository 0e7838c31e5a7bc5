using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>How flat a state's phase is. Where a costate is given, −∂/∂ψ* of the figure is added to it.</summary>
internal static class PhaseMeasures
{
    /// <summary>⟨exp(iθ)⟩.</summary>
    public static Complex MeanPhasor(CloudGrid grid, ReadOnlySpan<Complex> state) => Slices(grid, state).Mean;

    /// <summary>1 − |⟨exp(iθ)⟩|².</summary>
    public static double Spread(CloudGrid grid, ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var (_, _, mean, norm) = Slices(grid, state);
        if (!costate.IsEmpty)
        {
            AddCostate(grid, state, costate, _ => (0, Complex.Conjugate(mean)));
        }

        return Math.Max(1 - (Amplitudes.Norm(mean) / (norm * norm)), 0);
    }

    /// <summary>The spread of the phases of whole slices across the beam.</summary>
    public static double SiteSpread(CloudGrid grid, ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var (phasors, atoms, _, norm) = Slices(grid, state);
        Complex mean = 0;
        for (int i = 0; i < atoms.Length; i++)
        {
            mean += atoms[i] * Unit(phasors[i]);
        }

        if (!costate.IsEmpty)
        {
            AddCostate(grid, state, costate, i =>
            {
                var relative = Complex.Conjugate(mean) * Unit(phasors[i]);
                return (2 * relative.Real, phasors[i] == 0 ? 0 : new Complex(0, atoms[i] * relative.Imaginary) / phasors[i]);
            });
        }

        return Math.Max(1 - (Amplitudes.Norm(mean) / (norm * norm)), 0);
    }

    /// <summary>⟨cos²θ⟩ − ⟨cos θ⟩², the paper's J.</summary>
    public static double CosVariance(CloudGrid grid, ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var (_, _, mean, norm) = Slices(grid, state);
        double meanSquare = 0;
        for (int i = 0; i < state.Length; i++)
        {
            double real = (state[i] * Complex.Conjugate(grid.GaugeAt(i))).Real;
            meanSquare += real * real;
            if (!costate.IsEmpty)
            {
                costate[i] -= real * grid.GaugeAt(i);
            }
        }

        if (!costate.IsEmpty)
        {
            AddCostate(grid, state, costate, _ => (0, mean.Real));
        }

        return Math.Max((meanSquare / norm) - Math.Pow(mean.Real / norm, 2), 0);
    }

    public static double RmsRad(CloudGrid grid, ReadOnlySpan<Complex> state)
    {
        var mean = MeanPhasor(grid, state);
        double sum = 0;
        for (int i = 0; i < state.Length; i++)
        {
            sum += Amplitudes.Norm(state[i]) * Math.Pow((state[i] * Complex.Conjugate(grid.GaugeAt(i) * mean)).Phase, 2);
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Σ|ψ|ψ and Σ|ψ|² over the rings at each position, and their totals.</summary>
    [MethodImpl(Jit.Hot)]
    public static (Complex[] Phasors, double[] Atoms, Complex Mean, double Norm) Slices(CloudGrid grid, ReadOnlySpan<Complex> state)
    {
        int points = grid.Axis.Count;
        var (phasors, atoms) = (new Complex[points], new double[points]);
        var (mean, norm) = (Complex.Zero, 0.0);
        for (int i = 0; i < points; i++)
        {
            for (int at = i; at < state.Length; at += points)
            {
                double density = Amplitudes.Norm(state[at]);
                phasors[i] += Math.Sqrt(density) * state[at];
                atoms[i] += density;
            }

            phasors[i] *= Complex.Conjugate(grid.Axis.GaugeAt(i));
            mean += phasors[i];
            norm += atoms[i];
        }

        return (phasors, atoms, mean, norm);
    }

    private static Complex Unit(Complex value) => value == 0 ? 0 : value / value.Magnitude;

    /// <summary>Adds the costate of a figure that changes by −ByAtoms·d(Σ|ψ|²) − 2 Re(ByPhasor·d(Σ|ψ|ψ)) at each position.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddCostate(
        CloudGrid grid, ReadOnlySpan<Complex> state, Span<Complex> costate, Func<int, (double ByAtoms, Complex ByPhasor)> slopes)
    {
        for (int i = 0; i < grid.Axis.Count; i++)
        {
            var (byAtoms, byPhasor) = slopes(i);
            byPhasor *= Complex.Conjugate(grid.Axis.GaugeAt(i));
            for (int at = i; at < state.Length; at += grid.Axis.Count)
            {
                var psi = state[at];
                double size = Math.Sqrt(Amplitudes.Norm(psi));
                costate[at] += size == 0
                    ? 0
                    : (byAtoms * psi) + (byPhasor * psi * psi / (2 * size)) + (1.5 * size * Complex.Conjugate(byPhasor));
            }
        }
    }
}
