using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>The state of least energy, as amplitudes in its axis's gauge.</summary>
internal sealed record GroundState(Complex[] Amplitudes, double ChemicalPotential, double Energy)
{
    /// <summary>The cloud in its trap, with the lattice at this S.</summary>
    public static GroundState Of(ScaledModel model, CloudGrid grid, double lattice = 0)
    {
        var (trap, wells) = FullStepper.Shapes(model, grid.Axis);
        double[] potential = new double[grid.Count], guess = new double[grid.Count], interactions = new double[grid.Rings.Count];
        double edge = model.PeakInteraction + (2 * Math.Sqrt(model.Trap));
        for (int index = 0; index < grid.Rings.Count; index++)
        {
            var ring = Ring.Of(model, grid, index);
            interactions[index] = ring.Interaction;
            double radial = ring.DrivenOffset + ring.FixedOffset, radialEdge = edge + (2 * Math.Sqrt(model.RadialTrap));
            for (int i = 0, at = index * grid.Axis.Count; i < grid.Axis.Count; i++, at++)
            {
                potential[at] = trap.Values[i] + radial + (lattice * wells.Values[i]);
                guess[at] = Math.Sqrt(Math.Max(1 - (trap.Values[i] / edge) - (radial / radialEdge), 0) * grid.Rings.Areas[index]);
            }
        }

        return new GroundStateSearch(grid.Axis, grid.Rings, 0.25, potential, interactions).Descend(guess);
    }
}
