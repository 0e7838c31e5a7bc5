using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Numerics.Vectors;
using Bridge.Waveforms;

namespace Bridge.Cli.Tuning;

/// <summary>
/// One belief about the bench. Each unknown is counted in standard deviations of what is expected before any shot,
/// so that zeros mean the apparatus file, and every value maps to something physical.
/// </summary>
/// <param name="File">The apparatus file.</param>
/// <param name="Unknowns">Lag, eddy fraction, eddy time, depth, atom number and blur; in a test of the model, also a second eddy.</param>
internal sealed record BenchFigures(Apparatus File, double[] Unknowns)
{
    public const int Count = 6;

    public static BenchFigures AsInFile(Apparatus file) => new(file, new double[Count]);

    /// <summary>The time constant of the second eddy, where there is a seventh unknown for it.</summary>
    public double SecondEddyUs { get; init; }

    public double LagUs => Math.Max(File.Coil.LagUs, File.Coil.SampleUs) * Factor(0, 0.4);

    public double EddyFraction
    {
        get
        {
            double room = 0.9 - File.Coil.Eddy2Fraction, start = Math.Clamp(File.Coil.EddyFraction, 0.05, 0.9 * room);
            double odds = start / (room - start) * Factor(1, 0.8);
            return room * odds / (1 + odds);
        }
    }

    public double EddyUs => (File.Coil.EddyFraction > 0 ? File.Coil.EddyUs : 400) * Factor(2, 0.5);

    /// <summary>The real lattice depth over the file's.</summary>
    public double DepthGain => Factor(3, 0.1);

    /// <summary>The mean atom number over the experiment's.</summary>
    public double AtomGain => Factor(4, 0.15);

    /// <summary>The rms blur of the imaging, in pixels.</summary>
    public double BlurPixels => Factor(5, 0.7);

    public BenchFigures Moved(int unknown, double by)
    {
        double[] moved = [.. Unknowns];
        moved[unknown] += by;
        return this with { Unknowns = moved };
    }

    /// <summary>What the atoms get from a plan's codes. It carries no scale, so that it suits any variant of the cloud.</summary>
    public Waveform Play(ShotPlan plan)
    {
        var coil = File.Coil with { LagUs = LagUs, EddyFraction = EddyFraction, EddyUs = EddyUs };
        if (Unknowns.Length > Count)
        {
            coil = coil with { Eddy2Fraction = (0.95 - EddyFraction) / (1 + (30 / Factor(Count, 1))), Eddy2Us = SecondEddyUs };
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

    // A wild trial of the fit must not ask for a lattice or a cloud that the model's grid cannot hold.
    private double Factor(int unknown, double relativeWidth) => Math.Exp(relativeWidth * Math.Clamp(Unknowns[unknown], -5, 5));
}
