using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>
/// Moves a whole cloud by blocks of axial steps, between steps of the far slower motion across the lattice.
/// It holds the cloud in its own work space, so it serves one caller at a time.
/// </summary>
/// <remarks>
/// With T the transverse kinetic energy, a block of length t is exp(−iTt/2) × (each row's axial steps) × exp(−iTt/2).
/// The rows do not meet in the axial steps, nor do the points of a row in the transverse ones, so both are spread over the cores.
/// Where the cloud falls, its state ends in one more amplitude, which is the <see cref="Frame"/>.
/// </remarks>
internal sealed class CloudPropagator
{
    /// <summary>The points of a cache line. Cores share the transverse steps in multiples of this.</summary>
    private const int Stripe = 8;

    private readonly IAxialStepper _stepper;
    private readonly int _rowLength;
    private readonly double _blockLength;
    private readonly RowEquation[] _equations;
    private readonly Field[] _state;
    private readonly Lazy<Field[]> _costate;
    private readonly TransverseOperator[] _halfStep;
    private readonly TransverseOperator[] _wholeStep;
    private readonly Segment[] _segments;
    private readonly Segment[][] _gradients;
    private readonly Fall? _fall;
    private readonly BeamLight? _beam;
    private readonly BeamMoment[] _beamSlopes;

    // Made once, so that a step allocates nothing.
    private readonly Action<int, int> _advanceRows;
    private readonly Action<int, int> _retreatRows;
    private readonly Action<int, int> _moveAcross;

    private (TransverseOperator[] Step, bool IsBackwards) _across = ([], false);
    private Frame _frame;
    private Frame _frameSlopes;
    private BeamMoment _now;

    /// <param name="model">The equation.</param>
    /// <param name="geometry">Its grid.</param>
    /// <param name="stepper">Moves a row.</param>
    /// <param name="stepsPerBlock">The axial steps between two transverse ones.</param>
    /// <param name="bands">Needed for a beam of finite waist.</param>
    public CloudPropagator(ScaledModel model, IGeometry geometry, IAxialStepper stepper, int stepsPerBlock, BandTable? bands = null)
    {
        _stepper = stepper;
        _rowLength = geometry.Axis.Count;
        _blockLength = stepper.StepLength * stepsPerBlock;
        _equations = RowEquation.AllOf(model, geometry);
        _state = Field.Rows(_equations.Length, _rowLength);
        _costate = new Lazy<Field[]>(() => Field.Rows(_equations.Length, _rowLength));
        _halfStep = geometry.OfTransverseEnergies(energy => Complex.FromPolarCoordinates(1, -energy * _blockLength / 2));
        _wholeStep = geometry.OfTransverseEnergies(energy => Complex.FromPolarCoordinates(1, -energy * _blockLength));
        _segments = new Segment[stepsPerBlock];
        _gradients = [.. _equations.Select(_ => new Segment[stepsPerBlock])];
        _fall = model.Falls ? new Fall(model, bands) : null;
        _beam = model.HasBeam ? new BeamLight(model, geometry, stepper.OmitsBandBottom ? bands : null) : null;
        _beamSlopes = new BeamMoment[_equations.Length];
        _advanceRows = AdvanceRows;
        _retreatRows = RetreatRows;
        _moveAcross = MoveAcross;
    }

    /// <summary>The controls of the next block, for the caller to fill.</summary>
    public Span<Segment> Segments => _segments;

    private long RowWork => _equations.Length > 1 ? (long)_equations.Length * _rowLength * _segments.Length * _stepper.Passes : 0;

    /// <summary>Takes a state into the work space, and a costate unless that is empty.</summary>
    public void Load(ReadOnlySpan<Complex> state, ReadOnlySpan<Complex> costate = default)
    {
        Field.LoadRows(_state, state);
        _frame = _fall?.FromAmplitude(state[^1]) ?? default;
        if (!costate.IsEmpty)
        {
            Field.LoadRows(_costate.Value, costate);
            _frameSlopes = _fall?.FromCostate(costate[^1]) ?? default;
        }
    }

    public void Store(Span<Complex> state, Span<Complex> costate = default)
    {
        Field.StoreRows(_state, state);
        if (_fall is not null)
        {
            state[^1] = _fall.ToAmplitude(_frame);
        }

        if (!costate.IsEmpty)
        {
            Field.StoreRows(_costate.Value, costate);
        }

        if (!costate.IsEmpty && _fall is not null)
        {
            costate[^1] = _fall.ToCostate(_frameSlopes);
        }
    }

    /// <summary>One block. Two half steps that meet between blocks can be one whole step, which the earlier block then takes.</summary>
    /// <param name="opens">False if the block before has taken this one's first half step.</param>
    /// <param name="closes">False to take the next block's first half step too.</param>
    [MethodImpl(Jit.Hot)]
    public void Advance(bool opens = true, bool closes = true)
    {
        var (trap, lattice) = MeanControls();
        SetMoment(lattice, _frame.Height + (_frame.Speed * _blockLength / 2));
        Across(opens ? _halfStep : [], isBackwards: false);
        Crew.Share(RowWork, _advanceRows);
        Across(closes ? _halfStep : _wholeStep, isBackwards: false);
        _frame = _fall?.Advance(_frame, trap, lattice, _blockLength) ?? default;
    }

    /// <summary>Undoes <see cref="Advance"/> and takes the costate along.</summary>
    /// <returns>The cost's derivatives by the <see cref="Segments"/>, valid until the next call.</returns>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<Segment> Retreat(bool opens = true, bool closes = true)
    {
        SetMoment(MeanControls().Lattice, _frame.Height - (_frame.Speed * _blockLength / 2));
        Across(closes ? _halfStep : _wholeStep, isBackwards: true);
        Crew.Share(RowWork, _retreatRows);
        Across(opens ? _halfStep : [], isBackwards: true);

        // Summed in a fixed order, so that the result does not depend on the threads.
        var total = _gradients[0];
        for (int row = 1; row < _gradients.Length; row++)
        {
            for (int step = 0; step < total.Length; step++)
            {
                var part = _gradients[row][step];
                total[step].Add(0, part.TrapStart, part.LatticeStart);
                total[step].Add(1, part.TrapEnd, part.LatticeEnd);
            }
        }

        if (_beam is not null || _fall is not null)
        {
            RetreatFrame(total);
        }

        return total;
    }

    /// <summary>2 Im⟨χ|∂H/∂u|ψ⟩ for a control u, with S at the given value. The beam's profile and the fall are left out.</summary>
    public double Drive(RampControl control, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, double lattice)
    {
        double sum = 0;
        for (int row = 0; row < _equations.Length; row++)
        {
            var chi = costate.Slice(row * _rowLength, _rowLength);
            var psi = state.Slice(row * _rowLength, _rowLength);
            sum += control == RampControl.Trap
                ? _stepper.TrapDrive(chi, psi, _equations[row])
                : _stepper.LatticeDrive(chi, psi, _equations[row], lattice);
        }

        return sum;
    }

    private (double Trap, double Lattice) MeanControls()
    {
        double trap = 0;
        double lattice = 0;
        foreach (var segment in _segments)
        {
            trap += segment.TrapAt(0.5) / _segments.Length;
            lattice += segment.LatticeAt(0.5) / _segments.Length;
        }

        return (trap, lattice);
    }

    private void SetMoment(double lattice, double height) => _now = new BeamMoment(lattice, height, _fall?.LightAt(lattice, height).Value ?? 0);

    /// <summary>Adds what the block's mean controls do through the beam's profile and the frame.</summary>
    [MethodImpl(Jit.Hot)]
    private void RetreatFrame(Span<Segment> gradient)
    {
        double byLattice = 0;
        double byHeight = 0;
        double bySlope = 0;
        foreach (var slopes in _beamSlopes)
        {
            byLattice += slopes.Lattice;
            byHeight += slopes.Height;
            bySlope += slopes.Slope;
        }

        double byTrap = 0;
        if (_fall is not null)
        {
            var (trap, lattice) = MeanControls();
            var light = _fall.LightAt(lattice, _now.Height);
            var throughFrame = _fall.Retreat(ref _frame, ref _frameSlopes, trap, lattice, _blockLength, byHeight + (bySlope * light.ByHeight));
            byTrap = throughFrame.ByTrap;
            byLattice += throughFrame.ByLattice + (bySlope * light.ByLattice);
        }

        foreach (ref var step in gradient)
        {
            step.Add(0.5, byTrap / gradient.Length, byLattice / gradient.Length);
        }
    }

    private RowEquation EquationOf(int row) => _beam?.Light(_equations[row], row, _now) ?? _equations[row];

    [MethodImpl(Jit.Hot)]
    private void AdvanceRows(int part, int parts)
    {
        for (int row = _state.Length * part / parts; row < _state.Length * (part + 1) / parts; row++)
        {
            _stepper.Advance(_state[row], EquationOf(row), _segments);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void RetreatRows(int part, int parts)
    {
        var costate = _costate.Value;
        for (int row = _state.Length * part / parts; row < _state.Length * (part + 1) / parts; row++)
        {
            Array.Clear(_gradients[row]);
            var slopes = _stepper.Retreat(_state[row], costate[row], EquationOf(row), _segments, _gradients[row]);
            _beamSlopes[row] = _beam?.Slopes(row, _now, slopes) ?? default;
        }
    }

    private void Across(TransverseOperator[] step, bool isBackwards)
    {
        if (step.Length > 0)
        {
            _across = (step, isBackwards);
            Crew.Share((long)_state.Length * _rowLength * step.Length, _moveAcross);
        }
    }

    private void MoveAcross(int part, int parts)
    {
        int Start(int of) => of == parts ? _rowLength : _rowLength / Stripe * of / parts * Stripe;
        var points = Start(part)..Start(part + 1);
        foreach (var direction in _across.Step)
        {
            direction(_state, _across.IsBackwards, points);
            if (_across.IsBackwards)
            {
                direction(_costate.Value, isAdjoint: true, points);
            }
        }
    }
}
