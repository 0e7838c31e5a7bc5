using System.Numerics;
using Bridge.Numerics.Transforms;

namespace Bridge.Physics.Geometries;

/// <summary>An even axis on each ring. A state lists its amplitudes ring by ring, in the axis's gauge.</summary>
internal sealed record CloudGrid(EvenAxis Axis, Rings Rings)
{
    public int Count => Axis.Count * Rings.Count;

    /// <summary>The length or volume that one amplitude of a ring stands for.</summary>
    public double CellSize(int ring) => Axis.Spacing * Rings.Areas[ring];

    public Complex GaugeAt(int index) => Axis.GaugeAt(index % Axis.Count);
}
