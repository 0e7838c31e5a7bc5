using Bridge.Numerics.Transforms;
using Bridge.Physics.Model;

namespace Bridge.Physics.Geometries;

/// <summary>
/// The sizes of a geometry across the lattice: a value that can be refined, compared and stored before any grid is built.
/// This is the only file that lists the geometries.
/// </summary>
internal abstract record CrossSection
{
    /// <summary>The least factor by which a refinement adds points, in any direction.</summary>
    public const double Refinement = 1.2;

    /// <summary>The geometry, in one word.</summary>
    public abstract string Name { get; }

    public abstract int Rows { get; }

    /// <summary>That of the shortest wave across the lattice. It bounds the time step.</summary>
    public abstract double MaxKineticEnergy { get; }

    public abstract bool IsTooLarge { get; }

    /// <summary>What follows "so many points" in a sentence that gives the grid's size.</summary>
    public abstract string SizeInWords { get; }

    /// <summary>The same in a sentence that gives its limits.</summary>
    public abstract string LimitInWords { get; }

    /// <summary>The cheapest geometry that is exact for a model, with a row for each width of the cloud's edge.</summary>
    /// <param name="model">The equation.</param>
    /// <param name="extentOf">What to cover in a direction, which is 1 for y and 2 for z.</param>
    /// <remarks>
    /// In a harmonic trap, a fall does not disturb the cloud's shape. So gravity breaks a symmetry only where it moves the cloud
    /// within a beam of finite waist.
    /// </remarks>
    public static CrossSection Choose(ScaledModel model, Func<int, CloudExtent> extentOf)
    {
        if (!model.HasRadialMotion)
        {
            return new LineSection();
        }

        bool isEven = !(model.Falls && model.HasBeam);
        return isEven && model.Horizontal == model.Vertical
            ? CylinderSection.Covering(extentOf(1))
            : new BoxSection(Side.Covering(extentOf(1)), Side.Covering(extentOf(2)), isEven);
    }

    /// <summary>Undoes <see cref="ToNumbers"/>.</summary>
    /// <exception cref="FormatException">No geometry gives such numbers.</exception>
    public static CrossSection FromNumbers(double[] numbers) => numbers switch
    {
        [1, _] => new LineSection(),
        [double rings, double wallRadius] => new CylinderSection((int)rings, wallRadius),
        [double columns, double width, double layers, double height, double mirrored] =>
            new BoxSection(new Side((int)columns, width), new Side((int)layers, height), mirrored == 1),
        _ => throw new FormatException("These are not the sizes of any geometry."),
    };

    /// <summary>More rows in the same space.</summary>
    public abstract CrossSection Finer();

    /// <summary>More space, with the rows as close as they were.</summary>
    public abstract CrossSection Wider();

    /// <summary>The same, with the cloud taken to be even in z. Where it is not, that is an approximation.</summary>
    public virtual CrossSection Mirrored() => this;

    public abstract IGeometry Build(EvenAxis axis);

    /// <summary>The sizes as checkpoints store them.</summary>
    public abstract double[] ToNumbers();
}
