using Bridge.Numerics.Transforms;
using Bridge.Physics.Bands;
using Bridge.Physics.Experiments;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Propagation;

/// <summary>The sizes of a run of the full equation.</summary>
/// <param name="Sites">The lattice sites in the box, an even number.</param>
/// <param name="Points">The points across the box, of which symmetry leaves half to compute.</param>
/// <param name="Rings">The radial points.</param>
/// <param name="WallRadius">The radius of the box.</param>
/// <param name="MaxStep">The longest axial time step.</param>
/// <param name="MaxBlock">The longest radial time step.</param>
internal sealed record Resolution(int Sites, int Points, int Rings, double WallRadius, double MaxStep, double MaxBlock)
{
    public const int MaxPoints = 1 << 20;
    public const int MaxRings = 256;
    public const int MaxGridSize = 1 << 23;

    /// <summary>Twice the square of the widest vector, so that every processor gets the same grid.</summary>
    public const int PointUnit = 128;

    /// <summary>A first choice, which usually proves converged.</summary>
    /// <param name="model">The equation, with the trap that holds the cloud at the start.</param>
    /// <param name="peakLattice">The highest S of the run.</param>
    /// <param name="name">The experiment's name, for messages.</param>
    /// <exception cref="InputException">The grid would be too large.</exception>
    public static Resolution Choose(ScaledModel model, double peakLattice, string name)
    {
        double depthEr = model.DepthEr * Math.Max(peakLattice, 1);
        if (depthEr > 1.5 * ExperimentFile.MaxDepthEr)
        {
            throw new InputException(Invariant($"{name}: S reaches {peakLattice:G4}, a depth of {depthEr:G4} recoil energies.")
                + " S is 1 at the experiment's depth; check its unit.");
        }

        var bands = new BlochBands(depthEr);
        int harmonics = 4;
        while (bands.PeakWeight(harmonics) > 3e-10)
        {
            harmonics++;
        }

        var (halfLength, edge) = Extent(model.Radius, model.Trap);
        double sites = 2 * Math.Ceiling(halfLength / model.SiteSpacing);
        double points = Math.Max(((2 * harmonics) - 1) * sites, 6 * halfLength / edge);
        var (wall, radialEdge) = model.HasRadialMotion
            ? Extent(Math.Sqrt(model.PeakInteraction / model.RadialTrap), model.RadialTrap)
            : (0, 1);
        double rings = model.HasRadialMotion ? 4 * Math.Ceiling(Math.Max(wall / radialEdge, 12) / 4) : 1;
        if (!(points <= MaxPoints && rings <= MaxRings && points * rings <= MaxGridSize))
        {
            throw new InputException(
                Invariant(
                    $"{name}: this cloud is too large. It spans {sites:G3} lattice sites and needs {points:G3} points on {rings:G3} rings,")
                + $" and the limits are {MaxPoints} points, {MaxRings} rings and {MaxGridSize} in all. Check the units,"
                + " or use fewer atoms or a tighter trap.");
        }

        double interaction = bands.InteractionGain * (model.PeakInteraction + Math.Sqrt(model.Trap));
        double radialEnergy = model.HasRadialMotion ? Math.Pow(Math.PI * rings / wall, 2) / 4 : 0;
        double maxBlock = 1 / Math.Max(3 * interaction, radialEnergy);
        double maxStep = Math.Min(1 / (model.Recoil * Math.Max(bands.GapEr, 6.5)), maxBlock);
        return new Resolution((int)sites, Fft.NextLength(points, PointUnit), (int)rings, wall, maxStep, maxBlock);
    }

    public Resolution WithFinerGrid() => this with { Points = Fft.NextLength(1.2 * Points, PointUnit), Rings = Grown(Rings) };

    public Resolution WithLargerBox()
    {
        int points = Fft.NextLength(1.2 * Points, PointUnit), rings = Grown(Rings);
        int sites = Math.Max(2 * (int)((double)Sites * points / Points / 2), Sites + 2);
        return this with { Sites = sites, Points = points, Rings = rings, WallRadius = WallRadius * rings / Rings };
    }

    public Resolution WithHalfStep() => this with { MaxStep = MaxStep / 2, MaxBlock = MaxBlock / 2 };

    /// <summary>Divides a stretch of time into equal radial blocks of equal axial steps.</summary>
    public (int Blocks, int StepsPerBlock) Divide(double duration)
    {
        int blocks = (int)Math.Ceiling(duration / MaxBlock);
        return (blocks, (int)Math.Ceiling(duration / blocks / MaxStep));
    }

    /// <summary>The point updates of one run: about a nanosecond each.</summary>
    public double Work(double duration) => Points / 2.0 * Rings * FullStepper.Stages * duration / MaxStep;

    /// <summary>Refuses a run that would not finish in reasonable time.</summary>
    public void RequireWorkWithin(double limit, double duration, string name)
    {
        if (Work(duration) > limit)
        {
            throw new InputException(
                Invariant(
                    $"{name}: this problem is too large. One run needs {Points} points on {Rings} rings for {duration / MaxStep:G3} steps,")
                + Invariant($" about {Work(duration):G2} point updates, and the limit is {limit:G2}. Check the units,")
                + " shorten the ramp or use a smaller cloud.");
        }
    }

    public CloudGrid BuildGrid(ScaledModel model) => new(new EvenAxis(Points / 2, Sites * model.SiteSpacing), BuildRings());

    public Rings BuildRings() => Rings == 1 ? Geometries.Rings.Frozen : new Rings(Rings, WallRadius);

    private static int Grown(int rings) => rings == 1 ? 1 : 4 * (int)Math.Ceiling(rings * 1.2 / 4);

    /// <summary>How far a trapped cloud reaches, and the width of its edge. A small cloud is a Gaussian, a large one a parabola.</summary>
    private static (double Reach, double Edge) Extent(double radius, double trap)
    {
        double gaussian = Math.Pow(trap, -0.25), edge = Math.Min(1 / Math.Cbrt(8 * trap * radius), gaussian / 2);
        return ((1.1 * radius) + (7 * edge), edge);
    }
}
