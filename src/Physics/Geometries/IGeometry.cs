using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Geometries;

/// <summary>A line of grid points along the lattice.</summary>
/// <param name="Y">Its horizontal place across the lattice.</param>
/// <param name="Z">Its height.</param>
/// <param name="Area">The part of the cross-section that it stands for, together with all its images under the grid's symmetry.</param>
internal readonly record struct Row(double Y, double Z, double Area);

/// <summary>Applies an operator across the lattice, or its adjoint, in place. The rows come from <see cref="Field.Rows"/>.</summary>
internal delegate void TransverseOperator(Field[] rows, bool isAdjoint);

/// <summary>
/// The grid on which a cloud lives: rows along the lattice, which share one axis and meet only through the kinetic energy across it.
/// A state lists its amplitudes row by row, in the axis's gauge, and their squares sum to 1. Threads may share a geometry.
/// </summary>
internal interface IGeometry
{
    EvenAxis Axis { get; }

    IReadOnlyList<Row> Rows { get; }

    /// <summary>The rows for a picture of the cloud's inside, from the centre outwards along y. Empty if there is no inside.</summary>
    IReadOnlyList<int> Cut { get; }

    /// <summary>The length of a state.</summary>
    int Count => Axis.Count * Rows.Count;

    /// <summary>A function of the kinetic energy −¼(∂_y² + ∂_z²), or null where nothing moves across the lattice.</summary>
    TransverseOperator? OfTransverseEnergy(Func<double, Complex> response);
}
