using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Experiments;

/// <summary>Reads experiment files.</summary>
internal static class ExperimentFile
{
    private static readonly string[] RadialNames = ["frozen", "follows-trap", "fixed"];

    public static Experiment Read(TomlFile file)
    {
        var model = file.OptionalTable("model");
        var (radial, shares) = ReadRadial(model);
        bool hasGravity = model?.OptionalBoolean("gravity") ?? false;
        var scaled = file.OptionalTable("scaled");
        if (scaled is not null && (file.Root.Has("condensate") || file.Root.Has("lattice")))
        {
            throw scaled.Error("stands beside [condensate] or [lattice]. Describe the cloud in one set of units only.");
        }

        if (scaled is not null && hasGravity)
        {
            throw model!.Error("gravity", "needs a cloud in laboratory units. Describe it with [condensate] and [lattice].");
        }

        var experiment = scaled is null ? ReadLab(file, model, hasGravity) : ReadScaled(file, scaled, radial);
        experiment = experiment.With(experiment.Model with { Radial = radial, Shares = shares });
        experiment.HoldMs = file.Table("ramp").OptionalNumber("hold_ms", Bounds.NonNegative) ?? 0;
        experiment.Goal = GoalTables.Read(file, experiment);
        file.RejectUnknownKeys();
        return experiment;
    }

    private static (RadialMotion Radial, (double, double) Shares) ReadRadial(TomlSection? model)
    {
        if (model?.IsList("radial") != true)
        {
            return ((RadialMotion)Array.IndexOf(RadialNames, model?.OptionalChoice("radial", RadialNames) ?? RadialNames[0]), default);
        }

        return ReadPair(model, "radial", Bounds.Between(0, 1)) switch
        {
            (1, 1) => (RadialMotion.FollowsTrap, default),
            (0, 0) => (RadialMotion.Fixed, default),
            var shares => (RadialMotion.Shared, shares),
        };
    }

    /// <summary>A list of two numbers, or one number that stands for both.</summary>
    private static (double Horizontal, double Vertical) ReadPair(TomlSection table, string key, Bounds bounds)
    {
        double[] values = table.IsList(key) ? table.Numbers(key, bounds) : [table.Number(key, bounds), table.Number(key, bounds)];
        return values is [double horizontal, double vertical]
            ? (horizontal, vertical)
            : throw table.Error(key, $"lists {values.Length} values. Give two: [horizontal, vertical].");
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

    private static Experiment ReadLab(TomlFile file, TomlSection? modelTable, bool hasGravity)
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
        var (horizontalHz, verticalHz) = ReadPair(condensate, "radial_hz", Bounds.Positive);
        var cloud = new LabCloud(
            species?.MassAmu ?? condensate.Number("mass_amu", Bounds.Positive),
            defaulted ? species!.ScatteringLengthA0 : condensate.Number("scattering_length_a0"),
            condensate.Number("atoms", Bounds.AtLeast(1)),
            condensate.Number("trap_hz", Bounds.Positive),
            horizontalHz == verticalHz ? horizontalHz : Math.Sqrt(horizontalHz * verticalHz),
            lattice.Number("wavelength_nm", Bounds.Positive),
            lattice.Number("depth_er", new Bounds(0, BlochBands.MaxDepthEr, ExcludesMin: true)))
        {
            Anisotropy = verticalHz / horizontalHz,
            HasGravity = hasGravity,
            WaistUm = lattice.OptionalNumber("waist_um", Bounds.Positive) ?? double.PositiveInfinity,
            IsRed = lattice.OptionalChoice("detuning", "red", "blue") != "blue",
            AngleDeg = lattice.OptionalNumber("angle_deg", new Bounds(0, 180, ExcludesMin: true)) ?? 180,
        };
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
        return new Experiment(file.Name, model, timeUnitUs, lengthUnitUm, durationUs, riseUs)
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
}
