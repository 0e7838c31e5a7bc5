using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>
/// Moves a whole cloud by one block of axial steps, between two half steps of the far slower motion across the lattice.
/// It owns its work space, so it serves one caller at a time.
/// </summary>
/// <remarks>
/// With T the transverse kinetic energy, a block of length t is exp(−iTt/2) × (each row's axial steps) × exp(−iTt/2).
/// Between the half steps the rows do not meet, so they can be spread over the cores.
/// </remarks>
internal sealed class CloudPropagator
{
    /// <summary>Below this many point-steps in a block, waking another core costs more than it saves.</summary>
    private const int ParallelWork = 10_000;

    private readonly IAxialStepper _stepper;
    private readonly int _rowLength;
    private readonly RowEquation[] _equations;
    private readonly Field[] _state;
    private readonly Field[] _costate;
    private readonly TransverseOperator? _transverseHalfStep;
    private readonly Segment[] _segments;
    private readonly Segment[][] _gradients;

    // Made once, so that a step allocates nothing.
    private readonly Action<int> _advanceRow;
    private readonly Action<int> _retreatRow;

    public CloudPropagator(ScaledModel model, IGeometry geometry, IAxialStepper stepper, int stepsPerBlock)
    {
        _stepper = stepper;
        _rowLength = geometry.Axis.Count;
        _equations = RowEquation.AllOf(model, geometry);
        _state = Field.Rows(_equations.Length, _rowLength);
        _costate = Field.Rows(_equations.Length, _rowLength);
        _transverseHalfStep = geometry.OfTransverseEnergy(
            energy => Complex.FromPolarCoordinates(1, -energy * stepper.StepLength * stepsPerBlock / 2));
        _segments = new Segment[stepsPerBlock];
        _gradients = new Segment[_equations.Length][];
        for (int row = 0; row < _gradients.Length; row++)
        {
            _gradients[row] = new Segment[stepsPerBlock];
        }

        _advanceRow = AdvanceRow;
        _retreatRow = RetreatRow;
    }

    /// <summary>The controls of the next block, for the caller to fill.</summary>
    public Span<Segment> Segments => _segments;

    [MethodImpl(Jit.Hot)]
    public void Advance(Span<Complex> state)
    {
        Load(_state, state);
        _transverseHalfStep?.Invoke(_state, isAdjoint: false);
        ForEachRow(_advanceRow);
        _transverseHalfStep?.Invoke(_state, isAdjoint: false);
        Store(_state, state);
    }

    /// <summary>Undoes <see cref="Advance"/> and takes the costate along.</summary>
    /// <returns>The cost's derivatives by the <see cref="Segments"/>, valid until the next call.</returns>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<Segment> Retreat(Span<Complex> state, Span<Complex> costate)
    {
        Load(_state, state);
        Load(_costate, costate);
        UndoTransverseHalfStep();
        ForEachRow(_retreatRow);
        UndoTransverseHalfStep();
        Store(_state, state);
        Store(_costate, costate);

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

        return total;
    }

    /// <summary>2 Im⟨χ|∂H/∂u|ψ⟩ for a control u, with S at the given value.</summary>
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

    private void AdvanceRow(int row) => _stepper.Advance(_state[row], _equations[row], _segments);

    private void RetreatRow(int row)
    {
        Array.Clear(_gradients[row]);
        _stepper.Retreat(_state[row], _costate[row], _equations[row], _segments, _gradients[row]);
    }

    private void UndoTransverseHalfStep()
    {
        _transverseHalfStep?.Invoke(_state, isAdjoint: true);
        _transverseHalfStep?.Invoke(_costate, isAdjoint: true);
    }

    private void ForEachRow(Action<int> work)
    {
        if ((long)_equations.Length * _rowLength * _segments.Length >= ParallelWork)
        {
            Cores.ForEach(_equations.Length, work);
            return;
        }

        for (int row = 0; row < _equations.Length; row++)
        {
            work(row);
        }
    }

    private void Load(Field[] rows, ReadOnlySpan<Complex> values)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Load(values.Slice(row * _rowLength, _rowLength));
        }
    }

    private void Store(Field[] rows, Span<Complex> values)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Store(values.Slice(row * _rowLength, _rowLength));
        }
    }
}
