using Bridge.Numerics.Transforms;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Propagation;

/// <summary>The sizes of a run of the full equation.</summary>
/// <param name="Sites">The lattice sites in the box, an even number.</param>
/// <param name="Points">The points along the box, of which symmetry leaves half to compute.</param>
/// <param name="Across">The geometry, and its sizes across the lattice.</param>
/// <param name="MaxStep">The longest axial time step.</param>
/// <param name="MaxBlock">The longest transverse time step.</param>
internal sealed record Resolution(int Sites, int Points, CrossSection Across, double MaxStep, double MaxBlock)
{
    public const int MaxPoints = 1 << 20;
    public const int MaxGridSize = 1 << 23;

    /// <summary>Twice the square of the widest vector, so that every processor gets the same grid.</summary>
    public const int PointUnit = 128;

    /// <summary>The same for 256-bit vectors. The lowest band's rows are so short that padding them costs more than wider vectors gain.</summary>
    public const int BandPointUnit = 32;

    /// <summary>A momentum peak that holds a smaller share of the atoms may lie beyond the grid.</summary>
    private const double NegligiblePeak = 3e-10;

    /// <summary>In a shallow lattice the gap is small, and the step is held to this energy instead.</summary>
    private const double LeastGapEr = 6.5;

    private int MorePoints => Fft.NextLength(CrossSection.Refinement * Points, PointUnit);

    /// <summary>A first choice, which usually proves converged.</summary>
    /// <param name="model">The equation, with the trap that holds the cloud at the start.</param>
    /// <param name="peakLattice">The highest S of the run.</param>
    /// <param name="name">The experiment's name, for messages.</param>
    /// <param name="extentOf">What to cover along x, y and z, counted from 0. By default the cloud at rest, with room to spare.</param>
    /// <exception cref="InputException">The grid would be too large.</exception>
    public static Resolution Choose(ScaledModel model, double peakLattice, string name, Func<int, CloudExtent>? extentOf = null)
    {
        extentOf ??= direction => CloudExtent.Of(model, direction);
        double depthEr = model.DepthEr * Math.Max(peakLattice, 1);
        if (depthEr > 1.5 * BlochBands.MaxDepthEr)
        {
            throw new InputException(Invariant($"{name}: S reaches {peakLattice:G4}, a depth of {depthEr:G4} recoil energies.")
                + " S is 1 at the experiment's depth; check its unit.");
        }

        var bands = new BlochBands(depthEr);

        // The points must resolve the wells, and the cloud's edge.
        var extent = extentOf(0);
        double sites = 2 * Math.Ceiling(extent.Reach / model.SiteSpacing);
        double points = Math.Max(PointsPerSite(bands) * sites, 6 * extent.Reach / extent.Edge);
        var across = CrossSection.Choose(model, extentOf);
        bool fits = points <= MaxPoints && !across.IsTooLarge && points * across.Rows <= MaxGridSize;
        if (!fits)
        {
            throw new InputException(
                Invariant($"{name}: this cloud is too large. It spans {sites:G3} lattice sites and needs {points:G3} points")
                + $"{across.SizeInWords}, and the limits are {MaxPoints} points{across.LimitInWords} and {MaxGridSize} in all."
                + " Check the units, or use fewer atoms or a tighter trap.");
        }

        // A step lasts about a radian of the fastest motion that it must follow.
        double interaction = bands.InteractionGain * (model.PeakInteraction + Math.Sqrt(model.Trap));
        double maxBlock = 1 / Math.Max(3 * interaction, across.MaxKineticEnergy);
        double maxStep = Math.Min(LatticeStep(model, bands), maxBlock);
        return new Resolution((int)sites, Fft.NextLength(points, PointUnit), across, maxStep, maxBlock);
    }

    /// <summary>Enough for every momentum peak that holds atoms to speak of.</summary>
    public static int PointsPerSite(BlochBands bands)
    {
        int harmonics = 4;
        while (bands.PeakWeight(harmonics) > NegligiblePeak)
        {
            harmonics++;
        }

        return (2 * harmonics) - 1;
    }

    /// <summary>A radian of the beat across the band gap.</summary>
    public static double LatticeStep(ScaledModel model, BlochBands bands) => 1 / (model.Recoil * Math.Max(bands.GapEr, LeastGapEr));

    /// <summary>Undoes <see cref="ToNumbers"/>.</summary>
    /// <exception cref="FormatException">No resolution gives such numbers.</exception>
    public static Resolution FromNumbers(double[] numbers) => numbers is [var sites, var points, .. var across, var step, var block]
        ? new Resolution((int)sites, (int)points, CrossSection.FromNumbers(across), step, block)
        : throw new FormatException("These are too few for the sizes of a run.");

    /// <summary>The sizes as checkpoints store them.</summary>
    public double[] ToNumbers() => [Sites, Points, .. Across.ToNumbers(), MaxStep, MaxBlock];

    public Resolution WithFinerGrid() => this with { Points = MorePoints, Across = Across.Finer() };

    public Resolution WithLargerBox()
    {
        int sitesAtSameSpacing = 2 * (int)((double)Sites * MorePoints / Points / 2);
        return this with { Sites = Math.Max(sitesAtSameSpacing, Sites + 2), Points = MorePoints, Across = Across.Wider() };
    }

    /// <summary>A point for each site, in a box of at least these sites, and one axial step in each block.</summary>
    public Resolution OnLowestBand(int pointUnit)
    {
        int sites = Fft.NextLength(Sites, pointUnit);
        return this with { Sites = sites, Points = sites, MaxStep = double.PositiveInfinity };
    }

    public Resolution WithHalfStep() => this with { MaxStep = MaxStep / 2, MaxBlock = MaxBlock / 2 };

    /// <summary>Divides a stretch of time into equal blocks of equal axial steps.</summary>
    public (int Blocks, int StepsPerBlock) Divide(double duration)
    {
        int blocks = (int)Math.Ceiling(duration / MaxBlock);
        return (blocks, Math.Max((int)Math.Ceiling(duration / blocks / MaxStep), 1));
    }

    /// <summary>The point updates of one run: about a nanosecond each.</summary>
    public double Work(double duration) => Points / 2.0 * Across.Rows * FullStepper.Stages * duration / MaxStep;

    /// <summary>Refuses a run that would not finish in reasonable time.</summary>
    public void RequireWorkWithin(double limit, double duration, string name)
    {
        if (Work(duration) > limit)
        {
            throw new InputException(
                $"{name}: this problem is too large. One run needs {Points} points{Across.SizeInWords}"
                + Invariant($" for {duration / MaxStep:G3} steps, about {Work(duration):G2} point updates, and the limit is {limit:G2}.")
                + " Check the units, shorten the ramp or use a smaller cloud.");
        }
    }

    public IGeometry BuildGeometry(ScaledModel model) => Across.Build(new EvenAxis(Points / 2, Sites * model.SiteSpacing));
}
