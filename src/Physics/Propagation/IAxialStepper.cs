using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>What sets one ring's equation apart from another's.</summary>
/// <param name="Interaction">The energy per squared amplitude.</param>
/// <param name="DrivenOffset">The radial potential that scales with K/K0.</param>
/// <param name="FixedOffset">The radial potential that does not.</param>
internal readonly record struct Ring(double Interaction, double DrivenOffset, double FixedOffset)
{
    public static Ring Of(ScaledModel model, CloudGrid grid, int ring)
    {
        double interaction = model.ActiveInteraction / grid.CellSize(ring);
        double potential = model.RadialTrap * grid.Rings.Radii[ring] * grid.Rings.Radii[ring];
        return model.Radial == RadialMotion.Fixed ? new(interaction, 0, potential) : new(interaction, potential, 0);
    }
}

/// <summary>Moves one ring along the lattice, a time step for each segment. It keeps no state, so threads may share it.</summary>
internal interface IAxialStepper
{
    double StepLength { get; }

    void Advance(in Field state, in Ring ring, ReadOnlySpan<Segment> segments);

    /// <summary>Undoes <see cref="Advance"/>, takes the costate along, and adds the exact derivatives of the cost to the gradient.</summary>
    void Retreat(in Field state, in Field costate, in Ring ring, ReadOnlySpan<Segment> segments, Span<Segment> gradient);

    /// <summary>2 Im⟨χ|∂H/∂(K/K0)|ψ⟩.</summary>
    double TrapDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in Ring ring);

    /// <summary>2 Im⟨χ|∂H/∂S|ψ⟩ at this S.</summary>
    double LatticeDrive(ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state, in Ring ring, double lattice);
}
