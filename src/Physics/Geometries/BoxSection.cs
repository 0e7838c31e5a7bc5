using Bridge.Numerics.Transforms;

namespace Bridge.Physics.Geometries;

/// <summary>Equally spaced rows from a cloud's middle outwards, in one direction.</summary>
/// <param name="Rows">How many there are on one side.</param>
/// <param name="Reach">Where the cloud must have ended.</param>
internal readonly record struct Side(int Rows, double Reach)
{
    public double Spacing => Reach / Rows;

    /// <summary>That of the shortest wave.</summary>
    public double MaxKineticEnergy => Math.Pow(Math.PI / Spacing, 2) / 4;

    private int MoreRows => (int)Math.Ceiling(Rows * CrossSection.Refinement);

    /// <summary>A row for each width of the cloud's edge.</summary>
    public static Side Covering(CloudExtent extent) => new((int)Math.Clamp(Math.Ceiling(extent.Reach / extent.Edge), 4, 1 << 14), extent.Reach);

    public Side Finer() => this with { Rows = MoreRows };

    public Side Wider() => new(MoreRows, MoreRows * Spacing);
}

/// <summary>The sizes of a <see cref="Box"/>.</summary>
/// <param name="Horizontal">Along y.</param>
/// <param name="Vertical">Along z.</param>
/// <param name="IsMirrored">Whether the cloud is even in z, so that only its upper half is kept.</param>
internal sealed record BoxSection(Side Horizontal, Side Vertical, bool IsMirrored) : CrossSection
{
    private const int MaxRows = 128;

    public int Layers => IsMirrored ? Vertical.Rows : 2 * Vertical.Rows;

    public override string Name => "box";

    public override int Rows => Horizontal.Rows * Layers;

    public override double MaxKineticEnergy => Horizontal.MaxKineticEnergy + Vertical.MaxKineticEnergy;

    public override bool IsTooLarge => Math.Max(Horizontal.Rows, Vertical.Rows) > MaxRows;

    public override string SizeInWords => $" on {Horizontal.Rows} × {Layers} rows";

    public override string LimitInWords => $", {MaxRows} rows from the middle outwards";

    public override CrossSection Finer() => this with { Horizontal = Horizontal.Finer(), Vertical = Vertical.Finer() };

    public override CrossSection Wider() => this with { Horizontal = Horizontal.Wider(), Vertical = Vertical.Wider() };

    public override CrossSection Mirrored() => this with { IsMirrored = true };

    public override IGeometry Build(EvenAxis axis) => new Box(axis, this);

    public override double[] ToNumbers() => [Horizontal.Rows, Horizontal.Reach, Vertical.Rows, Vertical.Reach, IsMirrored ? 1 : 0];
}
