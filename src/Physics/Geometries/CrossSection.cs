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

    public abstract int Rows { get; }

    /// <summary>That of the shortest wave across the lattice. It bounds the time step.</summary>
    public abstract double MaxKineticEnergy { get; }

    public abstract bool IsTooLarge { get; }

    /// <summary>What follows "so many points" in a sentence that gives the grid's size.</summary>
    public abstract string SizeInWords { get; }

    /// <summary>The same in a sentence that gives its limits.</summary>
    public abstract string LimitInWords { get; }

    /// <summary>The cheapest geometry that is exact for a model, at sizes that usually prove converged.</summary>
    public static CrossSection Choose(ScaledModel model) => model.HasRadialMotion ? CylinderSection.Around(model) : new LineSection();

    /// <summary>Undoes <see cref="ToNumbers"/>.</summary>
    /// <exception cref="FormatException">No geometry gives such numbers.</exception>
    public static CrossSection FromNumbers(double[] numbers) => numbers switch
    {
        [1, _] => new LineSection(),
        [double rings, double wallRadius] => new CylinderSection((int)rings, wallRadius),
        _ => throw new FormatException("These are not the sizes of any geometry."),
    };

    /// <summary>More rows in the same space.</summary>
    public abstract CrossSection Finer();

    /// <summary>More space, with the rows as close as they were.</summary>
    public abstract CrossSection Wider();

    public abstract IGeometry Build(EvenAxis axis);

    /// <summary>The sizes as checkpoints store them.</summary>
    public abstract double[] ToNumbers();
}
