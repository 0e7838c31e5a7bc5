using System.Numerics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>The state of least energy, as amplitudes in its axis's gauge.</summary>
internal sealed record GroundState(Complex[] Amplitudes, double ChemicalPotential, double Energy)
{
    /// <summary>The cloud in its trap, with the lattice at this S.</summary>
    /// <param name="model">The equation.</param>
    /// <param name="geometry">Its grid.</param>
    /// <param name="lattice">S.</param>
    /// <param name="rows">Each row's equation, where a beam's profile changes it.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static GroundState Of(
        ScaledModel model, IGeometry geometry, double lattice = 0, RowEquation[]? rows = null, CancellationToken cancellation = default)
    {
        var axis = geometry.Axis;
        var terms = Potential.Of(model);
        var trap = terms.ShapeOf(RampControl.Trap, axis).Values;
        var wells = terms.ShapeOf(RampControl.Lattice, axis).Values;
        var equations = rows ?? RowEquation.AllOf(model, geometry);

        // The guess is a Thomas-Fermi parabola, widened by the oscillators' energies so that it suits a small cloud too.
        double axialEdge = model.PeakInteraction + (2 * Math.Sqrt(model.Trap));
        double transverseEdge = axialEdge + (2 * Math.Sqrt(model.RadialTrap));
        double[] potential = new double[geometry.Count];
        double[] guess = new double[geometry.Count];
        double[] interactions = new double[equations.Length];
        for (int row = 0; row < equations.Length; row++)
        {
            double offset = equations[row].OffsetAt(trap: 1);
            double area = geometry.Rows[row].Area;
            interactions[row] = equations[row].Interaction;
            for (int i = 0; i < axis.Count; i++)
            {
                int point = (row * axis.Count) + i;
                double density = Math.Max(1 - (trap[i] / axialEdge) - (offset / transverseEdge), 0);
                potential[point] = trap[i] + offset + (lattice * equations[row].Beam * wells[i]);
                guess[point] = Math.Sqrt(density * area);
            }
        }

        var transverseEnergies = geometry.OfTransverseEnergies(energy => energy);
        return new GroundStateSearch(axis, transverseEnergies, kinetic: 0.25, potential, interactions).Descend(guess, cancellation);
    }
}
