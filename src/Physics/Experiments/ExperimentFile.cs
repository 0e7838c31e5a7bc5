using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Experiments;

/// <summary>Reads experiment files.</summary>
internal static class ExperimentFile
{
    private static readonly string[] RadialNames = ["frozen", "follows-trap", "fixed"];
    private static readonly string[] ObjectiveNames = ["flat-phase", "cos-variance", "target-state", "flat-sites"];

    public static Experiment Read(TomlFile file)
    {
        var model = file.OptionalTable("model");
        var radial = (RadialMotion)Array.IndexOf(RadialNames, model?.OptionalChoice("radial", RadialNames) ?? RadialNames[0]);
        var scaled = file.OptionalTable("scaled");
        if (scaled is not null && (file.Root.Has("condensate") || file.Root.Has("lattice")))
        {
            throw scaled.Error("stands beside [condensate] or [lattice]. Describe the cloud in one set of units only.");
        }

        var experiment = scaled is null ? ReadLab(file, model, radial) : ReadScaled(file, scaled, radial);
        experiment.Goal = ReadGoal(file, radial);
        file.RejectUnknownKeys();
        return experiment;
    }

    private static Experiment ReadScaled(TomlFile file, TomlSection table, RadialMotion radial)
    {
        double trap = table.Number("trap", Bounds.Positive);
        double aspect = table.OptionalNumber("aspect", Bounds.Positive) ?? 1;
        var model = new ScaledModel(
            trap, table.Number("interaction", Bounds.NonNegative), table.Number("depth", Bounds.Positive),
            table.Number("wavenumber", Bounds.Positive));
        if (model.DepthEr > BlochBands.MaxDepthEr)
        {
            throw table.Error("depth", Invariant(
                $"is {model.DepthEr:G4} recoil energies, and at most {BlochBands.MaxDepthEr} are handled. Check it and the wavenumber."));
        }

        model = model with
        {
            Radial = radial,
            RadialTrap = aspect * aspect * trap,
            Interaction3D = 8 * Math.PI / 15 * trap * Math.Pow(model.Radius, 5) / (aspect * aspect),
        };
        double timeUnitUs = 1000 * table.Number("time_unit_ms", Bounds.Positive);
        double lengthUnitUm = table.Number("length_unit_um", Bounds.Positive);
        var (durationUs, riseUs) = ReadRamp(file);
        return new Experiment(file.Name, model, timeUnitUs, lengthUnitUm, durationUs, riseUs) { Source = file.Text };
    }

    private static Experiment ReadLab(TomlFile file, TomlSection? modelTable, RadialMotion radial)
    {
        TomlSection condensate = file.Table("condensate");
        TomlSection lattice = file.Table("lattice");
        string? name = condensate.OptionalChoice("species", [.. Species.All.Select(known => known.Name)]);
        var species = Species.All.FirstOrDefault(known => known.Name == name);
        if (species is not null && condensate.Has("mass_amu"))
        {
            throw condensate.Error("mass_amu", "stands beside species. Give one or the other.");
        }

        if (species is null && !condensate.Has("mass_amu"))
        {
            condensate.Text("species");
        }

        bool defaulted = !condensate.Has("scattering_length_a0") && species is not null;
        var cloud = new LabCloud(
            species?.MassAmu ?? condensate.Number("mass_amu", Bounds.Positive),
            defaulted ? species!.ScatteringLengthA0 : condensate.Number("scattering_length_a0"),
            condensate.Number("atoms", Bounds.AtLeast(1)),
            condensate.Number("trap_hz", Bounds.Positive),
            condensate.Number("radial_hz", Bounds.Positive),
            lattice.Number("wavelength_nm", Bounds.Positive),
            lattice.Number("depth_er", new Bounds(0, BlochBands.MaxDepthEr, ExcludesMin: true)));
        if (cloud.Atoms > cloud.CollapseAtoms)
        {
            throw condensate.Error(
                "atoms",
                Invariant($"is {cloud.Atoms:G6}, but at a scattering length of {cloud.ScatteringLengthA0} a0")
                + Invariant($" the cloud would collapse above about {cloud.CollapseAtoms:F0} atoms.")
                + " Use fewer, or set scattering_length_a0 to its value at your magnetic field.");
        }

        var coupling = ReadCoupling(modelTable, cloud);
        var (model, timeUnitUs, lengthUnitUm) = cloud.Scale(coupling);
        var (durationUs, riseUs) = ReadRamp(file);
        return new Experiment(file.Name, model with { Radial = radial }, timeUnitUs, lengthUnitUm, durationUs, riseUs)
        {
            Source = file.Text,
            Lab = cloud,
            Coupling = coupling,
            DefaultedSpecies = defaulted ? species : null,
        };
    }

    private static Coupling ReadCoupling(TomlSection? model, LabCloud cloud) =>
        model?.OptionalChoice("coupling", "auto", "thomas-fermi", "quasi-1d") switch
        {
            "thomas-fermi" when cloud.ScatteringLengthA0 <= 0 =>
                throw model.Error("coupling", "is \"thomas-fermi\", which needs a positive scattering length. Use \"quasi-1d\"."),
            "thomas-fermi" => Coupling.ThomasFermi,
            "quasi-1d" => Coupling.Quasi1D,
            _ => cloud.NaturalCoupling,
        };

    private static (double DurationUs, double RiseUs) ReadRamp(TomlFile file)
    {
        var ramp = file.Table("ramp");
        double durationUs = ramp.Number("duration_us", Bounds.Positive);
        double riseUs = ramp.OptionalNumber("rise_us", Bounds.Positive) ?? durationUs / 4;
        return riseUs <= durationUs
            ? (durationUs, riseUs)
            : throw ramp.Error(
                "rise_us", Invariant($"is {riseUs}, longer than the ramp's {durationUs} µs. Shorten it, or raise duration_us."));
    }

    private static RampGoal ReadGoal(TomlFile file, RadialMotion radial)
    {
        TomlSection? optimize = file.OptionalTable("optimize");
        TomlSection? limits = file.OptionalTable("limits");
        TomlSection? robust = file.OptionalTable("robust");
        var defaults = new RampGoal();
        var controls = optimize?.OptionalChoices("controls", "trap", "lattice");
        if (controls is [])
        {
            throw optimize!.Error("controls", "is empty, so there is nothing to optimise. List \"trap\", \"lattice\" or both.");
        }

        var objective = (ObjectiveKind)Array.IndexOf(
            ObjectiveNames, optimize?.OptionalChoice("objective", ObjectiveNames) ?? ObjectiveNames[0]);
        if (objective == ObjectiveKind.FlatSites && radial == RadialMotion.Frozen)
        {
            throw optimize!.Error("objective", "is \"flat-sites\", which needs radial motion. Set model.radial, or use \"flat-phase\".");
        }

        var written = new RampGoal { Guess = optimize?.OptionalText("guess") ?? defaults.Guess };
        double Fraction(string key) => (robust?.OptionalNumber(key, Bounds.Between(0, 50)) ?? 0) / 100;
        return new RampGoal
        {
            ShapesTrap = controls?.Contains("trap") ?? true,
            ShapesLattice = controls?.Contains("lattice") ?? true,
            Objective = objective,
            Guess = written.GuessFile is { } path ? Path.Combine(Path.GetDirectoryName(file.Name) ?? "", path) : written.Guess,
            MaxIterations = optimize?.OptionalInteger("max_iterations", Bounds.Between(0, 1e6)),
            Polish = optimize?.OptionalBoolean("polish") ?? defaults.Polish,

            // Every ramp starts at K0, so the bounds must hold 1.
            TrapMin = limits?.OptionalNumber("trap_min", Bounds.Between(-100, 1)) ?? defaults.TrapMin,
            TrapMax = limits?.OptionalNumber("trap_max", Bounds.Between(1, 100)) ?? defaults.TrapMax,
            Robustness = new Deviation(Fraction("atoms_percent"), Fraction("depth_percent"), Fraction("trap_percent")),
        };
    }
}
