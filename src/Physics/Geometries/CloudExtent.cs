namespace Bridge.Physics.Geometries;

/// <summary>What a grid must cover and resolve in one direction.</summary>
/// <param name="Reach">How far from its centre a trapped cloud reaches.</param>
/// <param name="Edge">The width of its edge.</param>
internal readonly record struct CloudExtent(double Reach, double Edge)
{
    /// <summary>Of a cloud with the Thomas-Fermi radius R in the trap K x².</summary>
    /// <remarks>
    /// A small cloud is a Gaussian of width K^(−1/4). A large one is a parabola, whose edge is rounded over the distance d at which
    /// the kinetic energy 1/(4d²) equals the potential's rise 2KRd.
    /// </remarks>
    public static CloudExtent Of(double radius, double trap)
    {
        double gaussian = Math.Pow(trap, -0.25);
        double edge = Math.Min(1 / Math.Cbrt(8 * trap * radius), gaussian / 2);
        return new CloudExtent((1.1 * radius) + (7 * edge), edge);
    }
}
