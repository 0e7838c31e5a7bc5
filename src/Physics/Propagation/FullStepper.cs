using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>The full equation, by the six-stage, fourth-order splitting of Blanes and Moan (2002).</summary>
/// <remarks>
/// A kick is exp(−it(W + U|ψ|²)) and a drift is exp(−it p²/4). A step of length h is the symmetric product
/// <code>kick(b1 h) drift(a1 h) kick(b2 h) drift(a2 h) kick(b3 h) drift(a3 h) kick(b4 h) drift(a3 h) … kick(b1 h)</code>
/// Time passes only in the drifts, so each kick takes the controls at the sum of the a before it.
/// Every factor keeps the norm, so the adjoint undoes them in reverse order on ψ and χ alike, and collects each kick's derivatives.
/// </remarks>
internal sealed class FullStepper : IAxialStepper
{
    public const int Stages = 6;

    /// <summary>
    /// A wave that turns by nearly 2π in a step looks at rest to the lattice, and is pumped without bound. So no wave turns by
    /// more than this. The waves affected hold next to no atoms, and fewer are affected with every refinement of the step.
    /// </summary>
    private const double MaxTurnRad = 5;

    private const double A1 = 0.245298957184271;
    private const double A2 = 0.604872665711080;
    private const double A3 = 0.5 - A1 - A2;
    private const double B1 = 0.0829844064174052;
    private const double B2 = 0.396309801498368;
    private const double B3 = -0.0390563049223486;
    private const double B4 = 1 - (2 * (B1 + B2 + B3));

    private static readonly double[] KickWeights = [B1, B2, B3, B4, B3, B2, B1];
    private static readonly double[] KickTimes = [0, A1, A1 + A2, 0.5, 1 - A1 - A2, 1 - A1, 1];

    private readonly SpectralAxis _axis;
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
    public FullStepper(ScaledModel model, SpectralAxis axis, double stepLength, BandTable? energyZero = null)
    {
        _model = model;
        _axis = axis;
        StepLength = stepLength;
        _energyZero = energyZero;
        var potential = Potential.Of(model);
        _trap = potential.ShapeOf(RampControl.Trap, axis);
        _lattice = potential.ShapeOf(RampControl.Lattice, axis);
        Field Drift(double weight) =>
            axis.Response(p => Complex.FromPolarCoordinates(1, -weight * Math.Min(p * p / 4 * stepLength, MaxTurnRad)));
        Field first = Drift(A1);
        Field second = Drift(A2);
        Field third = Drift(A3);
        _drifts = [first, second, third, third, second, first];
    }

    public double StepLength { get; }

    public int Passes => Stages;

    public bool OmitsBandBottom => false;

    [MethodImpl(Jit.Hot)]
    public void Advance(in Field state, in RowEquation row, ReadOnlySpan<Segment> segments)
    {
        for (int step = 0; step < segments.Length; step++)
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                _axis.Kernels.Apply(state, MergedKick(row, segments, step, stage), _trap, _lattice);
                _axis.Filter(state, _drifts[stage]);
            }
        }

        _axis.Kernels.Apply(state, KickAt(row, segments[^1], Stages), _trap, _lattice);
    }

    [MethodImpl(Jit.Hot)]
    public RowSlopes Retreat(in Field state, in Field costate, in RowEquation row, ReadOnlySpan<Segment> segments, Span<Segment> gradient)
    {
        var ofRow = default(RowSlopes);
        var slopes = _axis.Kernels.Undo(state, costate, KickAt(row, segments[^1], Stages), _trap, _lattice);
        AddGradient(ref gradient[^1], ref ofRow, row, segments[^1], slopes, Stages);
        for (int step = segments.Length - 1; step >= 0; step--)
        {
            for (int stage = Stages - 1; stage >= 0; stage--)
            {
                _axis.FilterBack(state, _drifts[stage]);
                _axis.FilterBack(costate, _drifts[stage]);
                slopes = _axis.Kernels.Undo(state, costate, MergedKick(row, segments, step, stage), _trap, _lattice);
                AddGradient(ref gradient[step], ref ofRow, row, segments[step], slopes, stage);
            }

            // The kick that was undone last was also the end of the step before.
            if (step > 0)
            {
                AddGradient(ref gradient[step - 1], ref ofRow, row, segments[step - 1], slopes, Stages);
            }
        }

        return ofRow;
    }

    public double TrapDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in RowEquation row) =>
        Amplitudes.Drive(costate, state, _trap.Values, constant: row.TrapOffset);

    public double LatticeDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in RowEquation row, double lattice)
    {
        double bottomSlope = _energyZero?.LowestEr.Differentiate(lattice * _model.DepthEr) ?? 0;
        return Amplitudes.Drive(costate, state, _lattice.Values, constant: -_model.Depth * bottomSlope);
    }

    /// <summary>A kick leaves the density alone, so the last of one step joins the first of the next.</summary>
    [MethodImpl(Jit.Inline)]
    private Kick MergedKick(in RowEquation row, ReadOnlySpan<Segment> segments, int step, int stage) => stage == 0 && step > 0
        ? KickAt(row, segments[step], 0) + KickAt(row, segments[step - 1], Stages)
        : KickAt(row, segments[step], stage);

    [MethodImpl(Jit.Hot)]
    private Kick KickAt(in RowEquation row, in Segment segment, int stage)
    {
        double time = StepLength * KickWeights[stage];
        double trap = segment.TrapAt(KickTimes[stage]);
        double lattice = segment.LatticeAt(KickTimes[stage]);
        double offset = row.OffsetAt(trap);
        if (stage == Stages / 2 && _energyZero is not null)
        {
            // A constant commutes with everything, so the middle kick takes the band's bottom off for the whole step.
            offset -= _model.Recoil * _energyZero.LowestEr.Interpolate(lattice * _model.DepthEr) / B4;
        }

        return new Kick(time * trap, time * lattice * row.Beam, time * offset, time * row.Interaction);
    }

    /// <summary>The chain rule from a kick's coefficients to the controls at the ends of its step.</summary>
    [MethodImpl(Jit.Inline)]
    private void AddGradient(ref Segment gradient, ref RowSlopes ofRow, in RowEquation row, in Segment segment, in Kick slopes, int stage)
    {
        double time = StepLength * KickWeights[stage];
        gradient.Add(KickTimes[stage], time * row.TrapSlope(slopes), time * slopes.Second * row.Beam);
        ofRow.ByBeam += time * slopes.Second * segment.LatticeAt(KickTimes[stage]);
        ofRow.ByOffset += time * slopes.Constant;
    }
}
