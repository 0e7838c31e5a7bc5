using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>
/// The envelope of the lowest band, iA′ = (E(q, S) + K x² + g(S) U|A|² − c(S) U²|A|⁴)A, by Strang splitting.
/// It knows nothing of excited atoms, so it guides the search and checks grids, and its figures are marked as estimates.
/// </summary>
/// <remarks>
/// A step is half a kick with the controls of its start, a drift with those of its middle, and half a kick with those of its end.
/// The drift is a kick too, in momentum: its two shapes are the band's energies E(q) at the tabulated depths below and above.
/// </remarks>
internal sealed class BandStepper(ScaledModel model, SpectralAxis axis, double stepLength, BandInteraction interaction, Dispersion dispersion)
    : IAxialStepper
{
    private readonly double _depthEr = model.DepthEr;
    private readonly double _recoil = model.Recoil;
    private readonly Column _trap = Potential.Of(model).ShapeOf(RampControl.Trap, axis);

    public double StepLength => stepLength;

    public int Passes => 2;

    public bool OmitsBandBottom => true;

    [MethodImpl(Jit.Hot)]
    public void Advance(in Field state, in RowEquation row, ReadOnlySpan<Segment> segments)
    {
        foreach (ref readonly var segment in segments)
        {
            axis.Kernels.Apply(state, HalfKick(row, segment.TrapStart, segment.LatticeStart), _trap, _trap);
            axis.ToMomentum(state);
            var (lower, upper, fraction) = dispersion.Around(DepthEr(row, segment.LatticeAt(0.5)));
            axis.Kernels.Apply(state, Drift(fraction), lower, upper);
            axis.ToPosition(state);
            axis.Kernels.Apply(state, HalfKick(row, segment.TrapEnd, segment.LatticeEnd), _trap, _trap);
        }
    }

    [MethodImpl(Jit.Hot)]
    public RowSlopes Retreat(in Field state, in Field costate, in RowEquation row, ReadOnlySpan<Segment> segments, Span<Segment> gradient)
    {
        var ofRow = default(RowSlopes);
        for (int step = segments.Length - 1; step >= 0; step--)
        {
            UndoHalfKick(state, costate, row, segments[step], 1, ref gradient[step], ref ofRow);
            axis.ToMomentum(state);
            axis.ToMomentum(costate);
            double lattice = segments[step].LatticeAt(0.5);
            var (lower, upper, fraction) = dispersion.Around(DepthEr(row, lattice));
            var slopes = axis.Kernels.Undo(state, costate, Drift(fraction), lower, upper);

            // A deeper lattice moves weight from the lower rung's energies to the upper's.
            double byLattice = stepLength * model.Depth * (slopes.Second - slopes.First) / dispersion.RungEr;
            gradient[step].Add(0.5, trap: 0, byLattice * row.Beam);
            ofRow.ByBeam += byLattice * lattice;
            axis.ToPosition(state);
            axis.ToPosition(costate);
            UndoHalfKick(state, costate, row, segments[step], 0, ref gradient[step], ref ofRow);
        }

        return ofRow;
    }

    public double TrapDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in RowEquation row) =>
        Amplitudes.Drive(costate, state, _trap.Values, constant: row.TrapOffset);

    /// <remarks>Through g alone, which is by far the largest part.</remarks>
    public double LatticeDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in RowEquation row, double lattice)
    {
        double byDensity = row.Interaction * _depthEr * interaction.Gain.Differentiate(lattice * _depthEr);
        return Amplitudes.Drive(costate, state, _trap.Values, scale: 0, density: byDensity);
    }

    private double DepthEr(in RowEquation row, double lattice) => lattice * row.Beam * _depthEr;

    private Kick Drift(double fraction) => new(stepLength * _recoil * (1 - fraction), stepLength * _recoil * fraction);

    [MethodImpl(Jit.Hot)]
    private Kick HalfKick(in RowEquation row, double trap, double lattice)
    {
        double time = stepLength / 2;
        double depthEr = DepthEr(row, lattice);
        return new Kick(
            First: time * trap,
            Second: 0,
            Constant: time * row.OffsetAt(trap),
            Density: time * row.Interaction * interaction.Gain.Interpolate(depthEr),
            DensitySquared: -time * row.Interaction * row.Interaction * interaction.Softening.Interpolate(depthEr) / _recoil);
    }

    /// <summary>S acts through g and c: ∂J/∂V = time × U × (g′ ∂J/∂Density − U c′ ∂J/∂DensitySquared).</summary>
    [MethodImpl(Jit.Hot)]
    private void UndoHalfKick(
        in Field state, in Field costate, in RowEquation row, in Segment segment, double fraction, ref Segment gradient, ref RowSlopes ofRow)
    {
        double time = stepLength / 2;
        double lattice = segment.LatticeAt(fraction);
        double depthEr = DepthEr(row, lattice);
        var slopes = axis.Kernels.Undo(state, costate, HalfKick(row, segment.TrapAt(fraction), lattice), _trap, _trap);
        double throughGain = slopes.Density * interaction.Gain.Differentiate(depthEr);
        double throughSoftening = slopes.DensitySquared * row.Interaction * interaction.Softening.Differentiate(depthEr) / _recoil;
        double byLattice = time * row.Interaction * _depthEr * (throughGain - throughSoftening);
        gradient.Add(fraction, time * row.TrapSlope(slopes), byLattice * row.Beam);
        ofRow.ByBeam += byLattice * lattice;
        ofRow.ByOffset += time * slopes.Constant;
    }
}
