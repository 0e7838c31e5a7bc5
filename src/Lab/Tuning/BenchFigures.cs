using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Planning;
using Bridge.Numerics.Vectors;
using Bridge.Waveforms;

namespace Bridge.Lab.Tuning;

/// <summary>
/// One belief about the bench. Each unknown is counted in standard deviations of what is expected before any shot,
/// so that zeros mean the apparatus file, and every value maps to something physical.
/// </summary>
/// <remarks>An unknown z gives its figure the factor exp(wz), where w is the width of its prior.</remarks>
/// <param name="File">The apparatus file.</param>
/// <param name="Unknowns">z of each of the <see cref="Figures"/>, and in a test of the model one more, of a second eddy current.</param>
internal sealed record BenchFigures(ApparatusSettings File, double[] Unknowns)
{
    public const string Depth = "depth_gain";
    public const string Atoms = "atom_gain";
    public const string Blur = "blur_pixels";

    /// <summary>A wild trial of the fit must not ask for a lattice or a cloud that the model's grid cannot hold.</summary>
    private const double MaxDeviations = 5;

    private const double SecondEddyPriorWidth = 1;

    /// <summary>What is fitted: the trap's figures, the lattice's, and those of cloud and camera, which no file states.</summary>
    public IReadOnlyList<FittedFigure> Figures { get; } = FiguresOf(File);

    /// <summary>The time constant of the second eddy, in a test of the model.</summary>
    public double? SecondEddyUs { get; private init; }

    /// <summary>The real lattice depth over the file's.</summary>
    public double DepthGain => ValueOf(Depth);

    /// <summary>The mean atom number over the experiment's.</summary>
    public double AtomGain => ValueOf(Atoms);

    /// <summary>The rms blur of the imaging, in pixels.</summary>
    public double BlurPixels => ValueOf(Blur);

    /// <summary>The trap as it is believed to be.</summary>
    public TrapActuator Trap
    {
        get
        {
            var trap = File.Trap.WithFigures(ValuesOf(File.Trap));
            return SecondEddyUs is { } timeUs
                ? CoilFigures.WithSecondEddy((CoilActuator)trap, timeUs, Factor(SecondEddyPriorWidth, Unknowns[^1]))
                : trap;
        }
    }

    public static BenchFigures AsInFile(ApparatusSettings file) => new(file, new double[FiguresOf(file).Length]);

    /// <summary>The place of a figure among the unknowns.</summary>
    public int IndexOf(string figure) => Figures.Index().First(known => known.Item.Name == figure).Index;

    public double ValueOf(string figure)
    {
        int unknown = IndexOf(figure);
        return Figures[unknown].ValueAt(Factor(Figures[unknown].PriorWidth, Unknowns[unknown]));
    }

    public BenchFigures Moved(string figure, double by) => Moved(IndexOf(figure), by);

    public BenchFigures Moved(int unknown, double by)
    {
        double[] moved = [.. Unknowns];
        moved[unknown] += by;
        return this with { Unknowns = moved };
    }

    /// <summary>The same belief about a coil, with one more unknown: the fraction of a second eddy current of this time constant.</summary>
    public BenchFigures WithSecondEddy(double timeUs) => this with { Unknowns = [.. Unknowns, 0], SecondEddyUs = timeUs };

    /// <summary>What the atoms get from a plan's codes. It carries no scale, so that it suits any variant of the cloud.</summary>
    public Waveform Play(ShotPlan plan)
    {
        var played = (plan with { Apparatus = File with { Trap = Trap } }).Played();
        double[] lattice = played.Lattice.ToArray();
        Reals.Combine(lattice, DepthGain, lattice, 0);
        return new Waveform(played.TimeUs, played.Trap, lattice);
    }

    /// <summary>The user's file with the fitted figures in it. Its comments and limits stay as they were.</summary>
    public ApparatusSettings ToApparatus()
    {
        var editor = new TomlEditor(File.Toml, File.Name);
        var tables = TomlFile.Parse(File.Toml, File.Name);
        foreach (var actuator in File.Actuators)
        {
            actuator.WriteFigures(editor, tables.Table(actuator.Name), ValuesOf(actuator));
        }

        return ApparatusFile.Parse(editor.Text, File.Name);
    }

    private static FittedFigure[] FiguresOf(ApparatusSettings file) =>
    [
        .. file.Actuators.SelectMany(actuator => actuator.FittedFigures),
        new(Atoms, InFile: 1, PriorWidth: 0.15, factor => factor),
        new(Blur, InFile: double.NaN, PriorWidth: 0.7, factor => factor),
    ];

    private static double Factor(double priorWidth, double unknown) => Math.Exp(priorWidth * Math.Clamp(unknown, -MaxDeviations, MaxDeviations));

    private double[] ValuesOf(Actuator actuator) => [.. actuator.FittedFigures.Select(figure => ValueOf(figure.Name))];
}
