using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>What sets one row's equation apart from another's.</summary>
/// <param name="Interaction">The energy per squared amplitude.</param>
/// <param name="TrapOffset">The transverse potential that scales with K/K0.</param>
/// <param name="FixedOffset">The transverse potential that does not.</param>
internal readonly record struct RowEquation(double Interaction, double TrapOffset, double FixedOffset)
{
    /// <summary>B, the share of the lattice's depth that reaches this row.</summary>
    public double Beam { get; init; } = 1;

    public static RowEquation[] AllOf(ScaledModel model, IGeometry geometry)
    {
        var potential = Potential.Of(model);
        var equations = new RowEquation[geometry.Rows.Count];
        for (int index = 0; index < equations.Length; index++)
        {
            var row = geometry.Rows[index];

            // A squared amplitude is the density times the volume of its cell.
            double cellVolume = geometry.Axis.Spacing * row.Area;
            equations[index] = new RowEquation(
                model.ActiveInteraction / cellVolume,
                potential.OffsetAt(row.Y, row.Z, followsTrap: true),
                potential.OffsetAt(row.Y, row.Z, followsTrap: false));
        }

        return equations;
    }

    /// <summary>The transverse potential at this K/K0.</summary>
    public double OffsetAt(double trap) => (trap * TrapOffset) + FixedOffset;

    /// <summary>∂J/∂(K/K0) per unit of a kick's time. K multiplies the kick's first shape, and a part of its constant.</summary>
    public double TrapSlope(in Kick slopes) => slopes.First + (slopes.Constant * TrapOffset);
}

/// <summary>A cost's derivatives by a row's <see cref="RowEquation.Beam"/> and <see cref="RowEquation.FixedOffset"/>.</summary>
internal record struct RowSlopes(double ByBeam, double ByOffset);
