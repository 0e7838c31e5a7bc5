using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Propagation;

/// <summary>Moves one row along the lattice, a time step for each segment. It keeps no state, so threads may share it.</summary>
internal interface IAxialStepper
{
    double StepLength { get; }

    /// <summary>The passes over a row in one step.</summary>
    int Passes { get; }

    /// <summary>Whether it leaves out the energy of the band's bottom, which differs from row to row in a beam.</summary>
    bool OmitsBandBottom { get; }

    void Advance(in Field state, in RowEquation row, ReadOnlySpan<Segment> segments);

    /// <summary>Undoes <see cref="Advance"/>, takes the costate along, and adds the cost's exact derivatives to the gradient.</summary>
    RowSlopes Retreat(in Field state, in Field costate, in RowEquation row, ReadOnlySpan<Segment> segments, Span<Segment> gradient);

    /// <summary>2 Im⟨χ|∂H/∂(K/K0)|ψ⟩.</summary>
    double TrapDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in RowEquation row);

    /// <summary>2 Im⟨χ|∂H/∂S|ψ⟩ at this S.</summary>
    double LatticeDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in RowEquation row, double lattice);
}
