using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>The full equation, by the six-stage, fourth-order splitting of Blanes and Moan (2002).</summary>
internal sealed class FullStepper : IAxialStepper
{
    public const int Stages = 6;

    /// <summary>
    /// A wave that turns by nearly 2π in a step looks at rest to the lattice, and is pumped without bound. So no wave turns by
    /// more than this. The waves affected hold next to no atoms, and fewer are affected with every refinement of the step.
    /// </summary>
    private const double MaxTurnRad = 5;

    private const double A1 = 0.245298957184271, A2 = 0.604872665711080, A3 = 0.5 - A1 - A2;
    private const double B1 = 0.0829844064174052, B2 = 0.396309801498368, B3 = -0.0390563049223486, B4 = 1 - (2 * (B1 + B2 + B3));

    private static readonly double[] KickWeights = [B1, B2, B3, B4, B3, B2, B1];
    private static readonly double[] KickTimes = [0, A1, A1 + A2, 0.5, 1 - A1 - A2, 1 - A1, 1];

    private readonly Axis _axis;
    private readonly Column _trap;
    private readonly Column _lattice;
    private readonly Field[] _drifts;
    private readonly ScaledModel _model;
    private readonly BandTable? _energyZero;

    /// <param name="model">The equation.</param>
    /// <param name="axis">Its grid.</param>
    /// <param name="stepLength">The time step.</param>
    /// <param name="energyZero">
    /// If given, energy is counted from the bottom of the lowest band, so that a change of S hardly turns the global phase.
    /// Gradients are then right only for costs that ignore the global phase.
    /// </param>
    public FullStepper(ScaledModel model, Axis axis, double stepLength, BandTable? energyZero = null)
    {
        (_model, _axis, StepLength, _energyZero) = (model, axis, stepLength, energyZero);
        (_trap, _lattice) = Shapes(model, axis);
        Field Drift(double weight) =>
            axis.Response(p => Complex.FromPolarCoordinates(1, -weight * Math.Min(p * p / 4 * stepLength, MaxTurnRad)));
        Field first = Drift(A1), second = Drift(A2), third = Drift(A3);
        _drifts = [first, second, third, third, second, first];
    }

    public double StepLength { get; }

    /// <summary>K0 x² and V cos²kx.</summary>
    public static (Column Trap, Column Lattice) Shapes(ScaledModel model, Axis axis) =>
        (axis.Shape(x => model.Trap * x * x), axis.Shape(x => model.Depth * Math.Pow(Math.Cos(model.Wavenumber * x), 2)));

    [MethodImpl(Jit.Hot)]
    public void Advance(in Field state, in Ring ring, ReadOnlySpan<Segment> segments)
    {
        for (int step = 0; step < segments.Length; step++)
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                _axis.Kernels.Apply(state, MergedKick(ring, segments, step, stage), _trap, _lattice);
                _axis.Filter(state, _drifts[stage]);
            }
        }

        _axis.Kernels.Apply(state, KickAt(ring, segments[^1], Stages), _trap, _lattice);
    }

    [MethodImpl(Jit.Hot)]
    public void Retreat(in Field state, in Field costate, in Ring ring, ReadOnlySpan<Segment> segments, Span<Segment> gradient)
    {
        var slopes = _axis.Kernels.Undo(state, costate, KickAt(ring, segments[^1], Stages), _trap, _lattice);
        Credit(ref gradient[^1], ring, slopes, Stages);
        for (int step = segments.Length - 1; step >= 0; step--)
        {
            for (int stage = Stages - 1; stage >= 0; stage--)
            {
                _axis.FilterBack(state, _drifts[stage]);
                _axis.FilterBack(costate, _drifts[stage]);
                slopes = _axis.Kernels.Undo(state, costate, MergedKick(ring, segments, step, stage), _trap, _lattice);
                Credit(ref gradient[step], ring, slopes, stage);
            }

            if (step > 0)
            {
                Credit(ref gradient[step - 1], ring, slopes, Stages);
            }
        }
    }

    public double TrapDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in Ring ring) =>
        Amplitudes.Drive(costate, state, _trap.Values, constant: ring.DrivenOffset);

    public double LatticeDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in Ring ring, double lattice) =>
        Amplitudes.Drive(costate, state, _lattice.Values,
            constant: -_model.Depth * (_energyZero?.LowestEr.Differentiate(lattice * _model.DepthEr) ?? 0));

    /// <summary>A kick leaves the density alone, so the last of one step joins the first of the next.</summary>
    [MethodImpl(Jit.Inline)]
    private Kick MergedKick(in Ring ring, ReadOnlySpan<Segment> segments, int step, int stage) => stage == 0 && step > 0
        ? KickAt(ring, segments[step], 0) + KickAt(ring, segments[step - 1], Stages)
        : KickAt(ring, segments[step], stage);

    [MethodImpl(Jit.Hot)]
    private Kick KickAt(in Ring ring, in Segment segment, int stage)
    {
        double time = StepLength * KickWeights[stage], trap = segment.TrapAt(KickTimes[stage]),
            lattice = segment.LatticeAt(KickTimes[stage]);
        double offset = (trap * ring.DrivenOffset) + ring.FixedOffset;
        if (stage == Stages / 2 && _energyZero is not null)
        {
            offset -= _model.Recoil * _energyZero.LowestEr.Interpolate(lattice * _model.DepthEr) / B4;
        }

        return new Kick(time * trap, time * lattice, time * offset, time * ring.Interaction);
    }

    [MethodImpl(Jit.Inline)]
    private void Credit(ref Segment gradient, in Ring ring, in Kick slopes, int stage)
    {
        double time = StepLength * KickWeights[stage];
        gradient.Add(KickTimes[stage], time * (slopes.First + (slopes.Constant * ring.DrivenOffset)), time * slopes.Second);
    }
}
