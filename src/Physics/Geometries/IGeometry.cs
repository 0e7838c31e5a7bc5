using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Geometries;

/// <summary>A line of grid points along the lattice.</summary>
/// <param name="Y">Its horizontal place across the lattice.</param>
/// <param name="Z">Its height.</param>
/// <param name="Area">The part of the cross-section that it stands for, together with all its images under the grid's symmetry.</param>
internal readonly record struct Row(double Y, double Z, double Area);

/// <summary>Applies an operator across the lattice, or its adjoint, in place, to a stretch of the points of each row.</summary>
/// <param name="rows">They come from <see cref="Field.Rows"/>.</param>
/// <param name="isAdjoint">Whether to apply the adjoint.</param>
/// <param name="points">Its ends are multiples of the vectors' width.</param>
internal delegate void TransverseOperator(Field[] rows, bool isAdjoint, Range points);

/// <summary>Rows that lie on a line through the cloud's middle, in order, for a picture of its inside.</summary>
internal sealed record Cut(bool IsVertical, IReadOnlyList<int> Rows);

/// <summary>
/// The grid on which a cloud lives: rows along the lattice, which share one axis and meet only through the kinetic energy across it.
/// A state lists its amplitudes row by row, in the axis's gauge, and their squares sum to 1. Threads may share a geometry.
/// </summary>
internal interface IGeometry
{
    EvenAxis Axis { get; }

    IReadOnlyList<Row> Rows { get; }

    /// <summary>Empty if there is no inside to show.</summary>
    IReadOnlyList<Cut> Cuts { get; }

    /// <summary>−i ∂_z, or null where each row also stands for its image below.</summary>
    TransverseOperator? VerticalMomentum => null;

    /// <summary>The number of amplitudes.</summary>
    int Count => Axis.Count * Rows.Count;

    /// <summary>
    /// A function of the kinetic energy, for each direction in which the cloud moves across the lattice. The directions commute,
    /// and their energies add up to −¼(∂_y² + ∂_z²).
    /// </summary>
    TransverseOperator[] OfTransverseEnergies(Func<double, Complex> response);
}
