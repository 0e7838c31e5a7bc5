using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Experiments;

/// <summary>Reads the [optimize], [limits] and [robust] tables of an experiment file.</summary>
internal static class GoalTables
{
    /// <summary>Under gravity, the optimiser leaves the trap at least this share of its vertical stiffness.</summary>
    private const double LeastVerticalShare = 0.05;

    private static readonly string[] ObjectiveNames = ["flat-phase", "cos-variance", "target-state", "flat-sites"];

    public static RampGoal Read(TomlFile file, Experiment experiment)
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
        if (objective == ObjectiveKind.FlatSites && !experiment.Model.HasRadialMotion)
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
            TrapMin = ReadTrapMin(limits, experiment.Model),
            TrapMax = limits?.OptionalNumber("trap_max", Bounds.Between(1, 100)) ?? defaults.TrapMax,
            SloshUm = limits?.OptionalNumber("slosh_um", Bounds.Positive),
            LatticeErPerMs = limits?.OptionalNumber("lattice_er_per_ms", Bounds.Positive),
            Robustness = new Deviation(Fraction("atoms_percent"), Fraction("depth_percent"), Fraction("trap_percent")),
        };
    }

    private static double ReadTrapMin(TomlSection? limits, ScaledModel model)
    {
        double least = limits?.OptionalNumber("trap_min", Bounds.Between(-100, 1)) ?? 0;
        if (!model.Falls)
        {
            return least;
        }

        double dropsAt = model.Vertical.VanishesAt;
        if (least < 0 && least <= dropsAt)
        {
            throw limits!.Error(
                "trap_min", Invariant($"is {least}, which leaves the cloud no vertical confinement, so gravity would drop it.")
                + Invariant($" Set it above {dropsAt + 0:G3}."));
        }

        return Math.Max(least, double.Lerp(dropsAt, 1, LeastVerticalShare));
    }
}
