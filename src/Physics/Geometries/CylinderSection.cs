using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Model;

namespace Bridge.Physics.Geometries;

/// <summary>The sizes of a <see cref="Cylinder"/>.</summary>
/// <param name="Rings">A multiple of four, which <see cref="Kernels.Mix"/> handles fastest.</param>
/// <param name="WallRadius">Where the cloud must have ended.</param>
internal sealed record CylinderSection(int Rings, double WallRadius) : CrossSection
{
    private const int MinRings = 12;
    private const int MaxRings = 256;

    public override string Name => "cylinder";

    public override int Rows => Rings;

    public override double MaxKineticEnergy => Math.Pow(Math.PI * Rings / WallRadius, 2) / 4;

    public override bool IsTooLarge => Rings > MaxRings;

    public override string SizeInWords => $" on {Rings} rings";

    public override string LimitInWords => $", {MaxRings} rings";

    private int MoreRings => 4 * (int)Math.Ceiling(Rings * Refinement / 4);

    /// <summary>One ring for each width of the cloud's edge.</summary>
    public static CylinderSection Covering(CloudExtent extent)
    {
        double rings = 4 * Math.Ceiling(Math.Max(extent.Reach / extent.Edge, MinRings) / 4);
        return new CylinderSection(rings < int.MaxValue ? (int)rings : int.MaxValue, extent.Reach);
    }

    public override CrossSection Finer() => this with { Rings = MoreRings };

    public override CrossSection Wider() => new CylinderSection(MoreRings, WallRadius * MoreRings / Rings);

    public override IGeometry Build(EvenAxis axis) => new Cylinder(axis, Rings, WallRadius);

    public override double[] ToNumbers() => [Rings, WallRadius];
}
