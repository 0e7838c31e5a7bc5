using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Numerics.Vectors;
using Bridge.Waveforms;

namespace Bridge.Lab.Tuning;

/// <summary>
/// One belief about the bench. Each unknown is counted in standard deviations of what is expected before any shot,
/// so that zeros mean the apparatus file, and every value maps to something physical.
/// </summary>
/// <remarks>
/// An unknown z scales its figure by exp(wz), where w is the width of its prior. A fraction must stay below a ceiling, so there it
/// scales the odds: fraction/(ceiling − fraction).
/// </remarks>
/// <param name="File">The apparatus file.</param>
/// <param name="Unknowns">z of each <see cref="BenchUnknown"/>.</param>
internal sealed record BenchFigures(Apparatus File, double[] Unknowns)
{
    private const int UsualUnknowns = (int)BenchUnknown.SecondEddyFraction;

    /// <summary>A wild trial of the fit must not ask for a lattice or a cloud that the model's grid cannot hold.</summary>
    private const double MaxDeviations = 5;

    /// <summary>The ceiling of the fitted eddy fraction and the file's second one together.</summary>
    private const double EddyCeiling = 0.9;

    /// <summary>Where the file knows of no eddy current, the fit starts from these.</summary>
    private const double LeastStartFraction = 0.05;
    private const double DefaultEddyUs = 400;

    /// <summary>The ceiling of both fractions in a test of the model, and the odds against the second at its start.</summary>
    private const double TestedEddiesCeiling = 0.95;
    private const double OddsAgainstSecondEddy = 30;

    /// <summary>The time constant of the second eddy, in a test of the model.</summary>
    public double? SecondEddyUs { get; private init; }

    public double LagUs => Math.Max(File.Coil.LagUs, File.Coil.SampleUs) * Factor(BenchUnknown.Lag);

    public double EddyFraction
    {
        get
        {
            double ceiling = EddyCeiling - File.Coil.Eddy2Fraction;
            double start = Math.Clamp(File.Coil.EddyFraction, LeastStartFraction, EddyCeiling * ceiling);
            double odds = start / (ceiling - start) * Factor(BenchUnknown.EddyFraction);
            return ceiling * odds / (1 + odds);
        }
    }

    public double EddyUs => (File.Coil.EddyFraction > 0 ? File.Coil.EddyUs : DefaultEddyUs) * Factor(BenchUnknown.EddyTime);

    /// <summary>The real lattice depth over the file's.</summary>
    public double DepthGain => Factor(BenchUnknown.Depth);

    /// <summary>The mean atom number over the experiment's.</summary>
    public double AtomGain => Factor(BenchUnknown.Atoms);

    /// <summary>The rms blur of the imaging, in pixels.</summary>
    public double BlurPixels => Factor(BenchUnknown.Blur);

    private double SecondEddyFraction =>
        (TestedEddiesCeiling - EddyFraction) / (1 + (OddsAgainstSecondEddy / Factor(BenchUnknown.SecondEddyFraction)));

    public static BenchFigures AsInFile(Apparatus file) => new(file, new double[UsualUnknowns]);

    public BenchFigures Moved(BenchUnknown unknown, double by)
    {
        double[] moved = [.. Unknowns];
        moved[(int)unknown] += by;
        return this with { Unknowns = moved };
    }

    /// <summary>The same belief with one more unknown: the fraction of a second eddy current of this time constant.</summary>
    public BenchFigures WithSecondEddy(double timeUs) => this with { Unknowns = [.. Unknowns, 0], SecondEddyUs = timeUs };

    /// <summary>What the atoms get from a plan's codes. It carries no scale, so that it suits any variant of the cloud.</summary>
    public Waveform Play(ShotPlan plan)
    {
        var coil = File.Coil with { LagUs = LagUs, EddyFraction = EddyFraction, EddyUs = EddyUs };
        if (SecondEddyUs is { } secondEddyUs)
        {
            coil = coil with { Eddy2Fraction = SecondEddyFraction, Eddy2Us = secondEddyUs };
        }

        var played = (plan with { Apparatus = File with { Coil = coil } }).Played();
        double[] lattice = played.Lattice.ToArray();
        Reals.Combine(lattice, DepthGain, lattice, 0);
        return new Waveform(played.TimeUs, played.Trap, lattice);
    }

    /// <summary>The user's file with the fitted figures in it. Its comments and limits stay as they were.</summary>
    public Apparatus ToApparatus()
    {
        var editor = new TomlEditor(File.Toml, File.Name).Set("coil", "lag_us", LagUs)
            .Set("coil", "eddy_fraction", EddyFraction).Set("coil", "eddy_us", EddyUs);
        var lattice = TomlFile.Parse(File.Toml, File.Name).Table("lattice");
        foreach (string key in ((string[])["saturation_depth_er", "depth_er_per_volt"]).Where(lattice.Has))
        {
            editor.Set("lattice", key, DepthGain * lattice.Number(key));
        }

        if (lattice.OptionalNumbers("calibration_depths_er") is { } depthsEr)
        {
            editor.Set("lattice", "calibration_depths_er", Array.ConvertAll(depthsEr, depthEr => DepthGain * depthEr), digits: 10);
        }

        return ApparatusFile.Parse(editor.Text, File.Name);
    }

    /// <summary>One standard deviation of the logarithm of a figure, or of its odds, before any shot.</summary>
    private static double PriorWidth(BenchUnknown unknown) => unknown switch
    {
        BenchUnknown.Lag => 0.4,
        BenchUnknown.EddyFraction => 0.8,
        BenchUnknown.EddyTime => 0.5,
        BenchUnknown.Depth => 0.1,
        BenchUnknown.Atoms => 0.15,
        BenchUnknown.Blur => 0.7,
        BenchUnknown.SecondEddyFraction => 1,
        _ => throw new ArgumentOutOfRangeException(nameof(unknown)),
    };

    private double Factor(BenchUnknown unknown) =>
        Math.Exp(PriorWidth(unknown) * Math.Clamp(Unknowns[(int)unknown], -MaxDeviations, MaxDeviations));
}
