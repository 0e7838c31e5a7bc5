using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>
/// The envelope of the lowest band, iA′ = (E(q, S) + K x² + g(S) U|A|² − c(S) U²|A|⁴)A, by Strang splitting.
/// It knows nothing of excited bands, so its results guide the search and are never reported.
/// </summary>
internal sealed class BandStepper(ScaledModel model, Axis axis, double stepLength, BandTable bands, Dispersion dispersion) : IAxialStepper
{
    private readonly Column _trap = axis.Shape(x => model.Trap * x * x);

    public double StepLength => stepLength;

    [MethodImpl(Jit.Hot)]
    public void Advance(in Field state, in Ring ring, ReadOnlySpan<Segment> segments)
    {
        foreach (ref readonly var segment in segments)
        {
            axis.Kernels.Apply(state, HalfKick(ring, segment.TrapStart, segment.LatticeStart), _trap, _trap);
            axis.ToMomentum(state);
            var (lower, upper, fraction) = dispersion.Around(segment.LatticeAt(0.5) * model.DepthEr);
            axis.Kernels.Apply(state, Drift(fraction), lower, upper);
            axis.ToPosition(state);
            axis.Kernels.Apply(state, HalfKick(ring, segment.TrapEnd, segment.LatticeEnd), _trap, _trap);
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Retreat(in Field state, in Field costate, in Ring ring, ReadOnlySpan<Segment> segments, Span<Segment> gradient)
    {
        for (int step = segments.Length - 1; step >= 0; step--)
        {
            UndoHalfKick(state, costate, ring, segments[step], 1, ref gradient[step]);
            axis.ToMomentum(state);
            axis.ToMomentum(costate);
            var (lower, upper, fraction) = dispersion.Around(segments[step].LatticeAt(0.5) * model.DepthEr);
            var slopes = axis.Kernels.Undo(state, costate, Drift(fraction), lower, upper);
            gradient[step].Add(0.5, 0, stepLength * model.Depth * (slopes.Second - slopes.First) / dispersion.RungEr);
            axis.ToPosition(state);
            axis.ToPosition(costate);
            UndoHalfKick(state, costate, ring, segments[step], 0, ref gradient[step]);
        }
    }

    public double TrapDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in Ring ring) =>
        Amplitudes.Drive(costate, state, _trap.Values, constant: ring.DrivenOffset);

    /// <remarks>Through g alone, which is by far the largest part.</remarks>
    public double LatticeDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in Ring ring, double lattice) =>
        Amplitudes.Drive(
            costate, state, _trap.Values, scale: 0,
            density: ring.Interaction * model.DepthEr * bands.InteractionGain.Differentiate(lattice * model.DepthEr));

    private Kick Drift(double fraction) => new(stepLength * model.Recoil * (1 - fraction), stepLength * model.Recoil * fraction);

    [MethodImpl(Jit.Hot)]
    private Kick HalfKick(in Ring ring, double trap, double lattice)
    {
        double time = stepLength / 2, depthEr = lattice * model.DepthEr;
        return new Kick(
            time * trap,
            0,
            time * ((trap * ring.DrivenOffset) + ring.FixedOffset),
            time * ring.Interaction * bands.InteractionGain.Interpolate(depthEr),
            -time * ring.Interaction * ring.Interaction * bands.Softening.Interpolate(depthEr) / model.Recoil);
    }

    [MethodImpl(Jit.Hot)]
    private void UndoHalfKick(in Field state, in Field costate, in Ring ring, in Segment segment, double fraction, ref Segment gradient)
    {
        double time = stepLength / 2, lattice = segment.LatticeAt(fraction), depthEr = lattice * model.DepthEr;
        var slopes = axis.Kernels.Undo(state, costate, HalfKick(ring, segment.TrapAt(fraction), lattice), _trap, _trap);
        double byDepthEr = (slopes.Density * bands.InteractionGain.Differentiate(depthEr))
            - (slopes.DensitySquared * ring.Interaction * bands.Softening.Differentiate(depthEr) / model.Recoil);
        gradient.Add(
            fraction, time * (slopes.First + (slopes.Constant * ring.DrivenOffset)), time * ring.Interaction * model.DepthEr * byDepthEr);
    }
}
