using Bridge.Physics.Model;

namespace Bridge.Physics.Geometries;

/// <summary>What a grid must cover and resolve in one direction.</summary>
/// <param name="Reach">How far from its centre a trapped cloud reaches.</param>
/// <param name="Edge">The width of its edge.</param>
internal readonly record struct CloudExtent(double Reach, double Edge)
{
    /// <summary>Of a cloud at rest, along x, y or z, counted from 0.</summary>
    public static CloudExtent Of(ScaledModel model, int direction)
    {
        var (radius, edge) = RadiusAndEdge(model, direction);
        return new CloudExtent((1.1 * radius) + (7 * edge), edge);
    }

    /// <summary>The Thomas-Fermi radius R in the trap K x², and the width of the edge.</summary>
    /// <remarks>
    /// A small cloud is a Gaussian of width K^(−1/4). A large one is a parabola, whose edge is rounded over the distance d at which
    /// the kinetic energy 1/(4d²) equals the potential's rise 2KRd.
    /// </remarks>
    public static (double Radius, double Edge) RadiusAndEdge(ScaledModel model, int direction)
    {
        double trap = direction switch
        {
            0 => model.Trap,
            1 => model.Horizontal.At(1),
            _ => model.Vertical.At(1),
        };
        double radius = direction == 0 ? model.Radius : Math.Sqrt(model.PeakInteraction / trap);
        double gaussian = Math.Pow(trap, -0.25);
        return (radius, Math.Min(1 / Math.Cbrt(8 * trap * radius), gaussian / 2));
    }
}
