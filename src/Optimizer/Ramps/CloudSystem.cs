using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// A condensate under K/K0 and S: in any geometry, by the full equation or the lowest band, as its propagator has it.
/// </summary>
/// <param name="propagator">Moves the cloud by one block.</param>
/// <param name="initial">The cloud before the ramp.</param>
/// <param name="blocks">The blocks in an interval.</param>
/// <param name="holdsLattice">Whether S is held at its mean across each interval, as a slow driver plays it.</param>
internal sealed class CloudSystem(CloudPropagator propagator, Complex[] initial, int blocks, bool holdsLattice) : IResidentSystem
{
    private const int Trap = (int)RampControl.Trap;
    private const int Lattice = (int)RampControl.Lattice;

    /// <summary>Heeded at every block, since one interval of a hold may be long.</summary>
    public CancellationToken Cancellation { get; init; }

    public Complex[] CreateInitialState() => [.. initial];

    public void Load(ReadOnlySpan<Complex> state, ReadOnlySpan<Complex> costate) => propagator.Load(state, costate);

    public void Store(Span<Complex> state, Span<Complex> costate) => propagator.Store(state, costate);

    public void Advance(ControlInterval interval, Span<Complex> state)
    {
        Load(state, []);
        Advance(interval, isFirst: true, isLast: true);
        Store(state, []);
    }

    public void Retreat(
        ControlInterval interval, Span<Complex> state, Span<Complex> costate, Span<double> gradientAtStart, Span<double> gradientAtEnd)
    {
        Load(state, costate);
        Retreat(interval, isFirst: true, isLast: true, gradientAtStart, gradientAtEnd);
        Store(state, costate);
    }

    [MethodImpl(Jit.Hot)]
    public void Advance(ControlInterval interval, bool isFirst, bool isLast)
    {
        for (int block = 0; block < blocks; block++)
        {
            SetControls(interval, block);
            propagator.Advance(opens: isFirst && block == 0, closes: isLast && block == blocks - 1);
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Retreat(ControlInterval interval, bool isFirst, bool isLast, Span<double> gradientAtStart, Span<double> gradientAtEnd)
    {
        // Each step's ends lie on the interval's line, so their derivatives are shared between its two knots.
        var total = default(Segment);
        for (int block = blocks - 1; block >= 0; block--)
        {
            SetControls(interval, block);
            var slopes = propagator.Retreat(opens: isFirst && block == 0, closes: isLast && block == blocks - 1);
            for (int step = 0; step < slopes.Length; step++)
            {
                total.Add(Fraction(block, step), slopes[step].TrapStart, slopes[step].LatticeStart);
                total.Add(Fraction(block, step + 1), slopes[step].TrapEnd, slopes[step].LatticeEnd);
            }
        }

        double half = (total.LatticeStart + total.LatticeEnd) / 2;
        gradientAtStart[Trap] += total.TrapStart;
        gradientAtEnd[Trap] += total.TrapEnd;
        gradientAtStart[Lattice] += holdsLattice ? half : total.LatticeStart;
        gradientAtEnd[Lattice] += holdsLattice ? half : total.LatticeEnd;
    }

    public double Drive(int control, ControlInterval interval, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state) =>
        propagator.Drive((RampControl)control, costate, state, interval.AtStart[Lattice]);

    /// <summary>How far through the interval a step begins.</summary>
    private double Fraction(int block, int step) => (block + ((double)step / propagator.Segments.Length)) / blocks;

    [MethodImpl(Jit.Hot)]
    private void SetControls(ControlInterval interval, int block)
    {
        Cancellation.ThrowIfCancellationRequested();
        var segments = propagator.Segments;
        for (int step = 0; step < segments.Length; step++)
        {
            double from = Fraction(block, step);
            double to = Fraction(block, step + 1);
            double latticeStart = interval.At(Lattice, holdsLattice ? 0.5 : from);
            double latticeEnd = interval.At(Lattice, holdsLattice ? 0.5 : to);
            segments[step] = new Segment(interval.At(Trap, from), interval.At(Trap, to), latticeStart, latticeEnd);
        }
    }
}
