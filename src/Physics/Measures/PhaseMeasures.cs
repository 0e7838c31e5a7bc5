using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>How flat a state's phase is. Where a costate is given, −∂/∂ψ* of the figure is added to it.</summary>
/// <remarks>
/// Each figure J is written with the sums P and N of <see cref="SliceSums"/>. Propagation keeps the norm, so the derivatives
/// take it as 1.
/// </remarks>
internal static class PhaseMeasures
{
    /// <summary>1 − |⟨exp(iθ)⟩|².</summary>
    /// <remarks>With m = ΣP, J = 1 − |m|², and dJ = −2 Re(m* dP).</remarks>
    public static double Spread(IGeometry geometry, ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var sums = SliceSums.Of(geometry.Axis, state);
        if (!costate.IsEmpty)
        {
            AddCostate(geometry.Axis, state, costate, _ => new SliceSlopes(0, Complex.Conjugate(sums.Mean)));
        }

        return SpreadOf(sums.Mean, sums.Norm);
    }

    /// <summary>The spread of the phases of whole slices across the beam.</summary>
    /// <remarks>
    /// With m = Σ N P/|P|, J = 1 − |m|². A slice's phase changes by Im(dP/P), so with r = m* P/|P|,
    /// dJ = −2 Re(r) dN − 2 Re(i N Im(r) dP/P).
    /// </remarks>
    public static double SiteSpread(IGeometry geometry, ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var sums = SliceSums.Of(geometry.Axis, state);
        var mean = MeanOfSites(sums);
        SliceSlopes SlopesOf(int slice)
        {
            var phasor = sums.Phasors[slice];
            var relative = Complex.Conjugate(mean) * Unit(phasor);
            var byPhasor = phasor == 0 ? 0 : new Complex(0, sums.Atoms[slice] * relative.Imaginary) / phasor;
            return new SliceSlopes(2 * relative.Real, byPhasor);
        }

        if (!costate.IsEmpty)
        {
            AddCostate(geometry.Axis, state, costate, SlopesOf);
        }

        return SpreadOf(mean, sums.Norm);
    }

    /// <summary>⟨cos²θ⟩ − ⟨cos θ⟩², the paper's J.</summary>
    /// <remarks>With m = ΣP, J = Σ(Re ψ)² − (Re m)². The first term gives χ = −Re ψ, and the second dJ = −2 Re(m) Re(dP).</remarks>
    [MethodImpl(Jit.Hot)]
    public static double CosVariance(IGeometry geometry, ReadOnlySpan<Complex> state, Span<Complex> costate = default)
    {
        var axis = geometry.Axis;
        var sums = SliceSums.Of(axis, state);
        double meanSquare = 0;
        for (int point = 0; point < state.Length; point++)
        {
            var gauge = axis.GaugeAt(point % axis.Count);
            double real = (state[point] * Complex.Conjugate(gauge)).Real;
            meanSquare += real * real;
            if (!costate.IsEmpty)
            {
                costate[point] -= real * gauge;
            }
        }

        if (!costate.IsEmpty)
        {
            AddCostate(axis, state, costate, _ => new SliceSlopes(0, sums.Mean.Real));
        }

        return Math.Max((meanSquare / sums.Norm) - Math.Pow(sums.Mean.Real / sums.Norm, 2), 0);
    }

    /// <summary>The rms of θ − arg⟨exp(iθ)⟩, wrapped to ±π.</summary>
    [MethodImpl(Jit.Hot)]
    public static double RmsRad(IGeometry geometry, ReadOnlySpan<Complex> state)
    {
        var axis = geometry.Axis;
        var mean = SliceSums.Of(axis, state).Mean;
        double sum = 0;
        for (int point = 0; point < state.Length; point++)
        {
            var reference = axis.GaugeAt(point % axis.Count) * mean;
            double phaseRad = (state[point] * Complex.Conjugate(reference)).Phase;
            sum += Amplitudes.Norm(state[point]) * Math.Pow(phaseRad, 2);
        }

        return Math.Sqrt(sum);
    }

    /// <summary><see cref="Spread"/> and <see cref="SiteSpread"/> from sums that are already known.</summary>
    public static (double Whole, double Sites) Spreads(SliceSums sums) => (SpreadOf(sums.Mean, sums.Norm), SpreadOf(MeanOfSites(sums), sums.Norm));

    private static Complex MeanOfSites(SliceSums sums)
    {
        Complex mean = 0;
        for (int slice = 0; slice < sums.Atoms.Length; slice++)
        {
            mean += sums.Atoms[slice] * Unit(sums.Phasors[slice]);
        }

        return mean;
    }

    private static double SpreadOf(Complex mean, double norm) => Math.Max(1 - (Amplitudes.Norm(mean) / (norm * norm)), 0);

    private static Complex Unit(Complex value) => value == 0 ? 0 : value / value.Magnitude;

    /// <summary>Adds the costate of a figure that changes by −a dN − 2 Re(b dP) at each slice.</summary>
    /// <remarks>As ∂(|ψ|ψ)/∂ψ* = ψ²/(2|ψ|) and ∂(|ψ|ψ*)/∂ψ* = 3|ψ|/2, χ = aψ + bψ²/(2|ψ|) + 3|ψ|b*/2.</remarks>
    [MethodImpl(Jit.Hot)]
    private static void AddCostate(EvenAxis axis, ReadOnlySpan<Complex> state, Span<Complex> costate, Func<int, SliceSlopes> slopesOf)
    {
        for (int slice = 0; slice < axis.Count; slice++)
        {
            var slopes = slopesOf(slice);
            var byPhasor = slopes.ByPhasor * Complex.Conjugate(axis.GaugeAt(slice));
            for (int point = slice; point < state.Length; point += axis.Count)
            {
                var psi = state[point];
                double size = Math.Sqrt(Amplitudes.Norm(psi));
                if (size != 0)
                {
                    costate[point] +=
                        (slopes.ByAtoms * psi) + (byPhasor * psi * psi / (2 * size)) + (1.5 * size * Complex.Conjugate(byPhasor));
                }
            }
        }
    }

    /// <summary>a and b of <see cref="AddCostate"/>.</summary>
    private readonly record struct SliceSlopes(double ByAtoms, Complex ByPhasor);
}
