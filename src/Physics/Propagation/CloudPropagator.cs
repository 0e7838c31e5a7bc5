using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>
/// Moves a whole cloud by one block of axial steps, between two half steps of the far slower radial motion.
/// It owns its work space, so it serves one caller at a time.
/// </summary>
internal sealed class CloudPropagator
{
    /// <summary>Below this many point-steps in a block, waking another core costs more than it saves.</summary>
    private const int ParallelWork = 10_000;

    private readonly IAxialStepper _stepper;
    private readonly Axis _axis;
    private readonly Ring[] _rings;
    private readonly Field[] _state;
    private readonly Field[] _costate;
    private readonly Field _radialHalfStep;
    private readonly Segment[] _segments;
    private readonly Segment[][] _gradients;
    private readonly Action<int> _advanceRing;
    private readonly Action<int> _retreatRing;

    public CloudPropagator(ScaledModel model, CloudGrid grid, IAxialStepper stepper, int stepsPerBlock)
    {
        (_stepper, _axis) = (stepper, grid.Axis);
        _rings = new Ring[grid.Rings.Count];
        _gradients = new Segment[_rings.Length][];
        for (int ring = 0; ring < _rings.Length; ring++)
        {
            (_rings[ring], _gradients[ring]) = (Ring.Of(model, grid, ring), new Segment[stepsPerBlock]);
        }

        (_state, _costate) = (Field.Rows(_rings.Length, _axis.Count), Field.Rows(_rings.Length, _axis.Count));
        _radialHalfStep = grid.Rings.Response(energy => Complex.FromPolarCoordinates(1, -energy * stepper.StepLength * stepsPerBlock / 2));
        _segments = new Segment[stepsPerBlock];
        _advanceRing = ring => _stepper.Advance(_state[ring], _rings[ring], _segments);
        _retreatRing = ring =>
        {
            Array.Clear(_gradients[ring]);
            _stepper.Retreat(_state[ring], _costate[ring], _rings[ring], _segments, _gradients[ring]);
        };
    }

    /// <summary>The controls of the next block, for the caller to fill.</summary>
    public Span<Segment> Segments => _segments;

    [MethodImpl(Jit.Hot)]
    public void Advance(Span<Complex> state)
    {
        Load(_state, state, backwards: false);
        ForEachRing(_advanceRing);
        Store(_state, state, backwards: false);
    }

    /// <summary>Undoes <see cref="Advance"/> and takes the costate along.</summary>
    /// <returns>The cost's derivatives by the <see cref="Segments"/>, valid until the next call.</returns>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<Segment> Retreat(Span<Complex> state, Span<Complex> costate)
    {
        Load(_state, state, backwards: true);
        Load(_costate, costate, backwards: true);
        ForEachRing(_retreatRing);
        Store(_state, state, backwards: true);
        Store(_costate, costate, backwards: true);

        // Summed in a fixed order, so that the result does not depend on the threads.
        var total = _gradients[0];
        for (int ring = 1; ring < _rings.Length; ring++)
        {
            for (int step = 0; step < total.Length; step++)
            {
                var part = _gradients[ring][step];
                total[step].Add(0, part.TrapStart, part.LatticeStart);
                total[step].Add(1, part.TrapEnd, part.LatticeEnd);
            }
        }

        return total;
    }

    /// <summary>2 Im⟨χ|∂H/∂u|ψ⟩, where u is K/K0, or S if its present value is given.</summary>
    public double Drive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, double? lattice)
    {
        double sum = 0;
        for (int ring = 0; ring < _rings.Length; ring++)
        {
            ReadOnlySpan<Complex> chi = costate.Slice(ring * _axis.Count, _axis.Count), psi = state.Slice(ring * _axis.Count, _axis.Count);
            sum += lattice is { } value ? _stepper.LatticeDrive(chi, psi, _rings[ring], value) : _stepper.TrapDrive(chi, psi, _rings[ring]);
        }

        return sum;
    }

    private void ForEachRing(Action<int> work)
    {
        if (_rings.Length > 1 && (long)_rings.Length * _axis.Count * _segments.Length >= ParallelWork)
        {
            Cores.ForEach(_rings.Length, work);
            return;
        }

        for (int ring = 0; ring < _rings.Length; ring++)
        {
            work(ring);
        }
    }

    private void Load(Field[] rows, ReadOnlySpan<Complex> values, bool backwards)
    {
        for (int ring = 0; ring < rows.Length; ring++)
        {
            rows[ring].Load(values.Slice(ring * _axis.Count, _axis.Count));
        }

        StepRadially(rows, backwards);
    }

    private void Store(Field[] rows, Span<Complex> values, bool backwards)
    {
        StepRadially(rows, backwards);
        for (int ring = 0; ring < rows.Length; ring++)
        {
            rows[ring].Store(values.Slice(ring * _axis.Count, _axis.Count));
        }
    }

    private void StepRadially(Field[] rows, bool backwards)
    {
        if (rows.Length > 1)
        {
            // The matrix is symmetric and unitary, so its conjugate undoes it.
            _axis.Kernels.Mix(backwards ? rows[0].Swapped : rows[0], rows.Length, _radialHalfStep);
        }
    }
}
