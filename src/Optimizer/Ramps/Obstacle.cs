using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>Finds what keeps a cloud from staying flat, by sketching the ramp again with one thing at a time made easier.</summary>
internal static class Obstacle
{
    /// <summary>A held spread above this is not flat.</summary>
    private const double NotFlat = 1e-2;

    /// <summary>A change must lower the sketch's cost by this factor to be named.</summary>
    private const double Relief = 2.5;

    /// <summary>A warning, or null if the ramp is flat or has no hold.</summary>
    public static string? Of(RampSetup setup, Figures figures, IReadOnlyList<string> limitsReached, CancellationToken cancellation)
    {
        var experiment = setup.Experiment;
        double spread = figures.SpreadFor(experiment.Goal);
        if (!experiment.OptimizesHold || spread <= NotFlat)
        {
            return null;
        }

        string opening = Invariant($"The phase does not stay flat: its spread reaches {spread:G2} in the hold.");
        foreach (var (cause, change, easier) in Reliefs(experiment, limitsReached))
        {
            double cost = SketchedCost(easier.With(easier.Goal with { Robustness = new(), MaxIterations = null, Polish = true }), cancellation);
            if (Relief * cost < spread)
            {
                return $"{opening} The obstacle is {cause}." + Invariant($" With {change}, the lowest-band model reaches about {cost:G1}.");
            }
        }

        string limits = limitsReached.Count > 0 ? $" The ramp also presses against {string.Join(" and ", limitsReached)}." : "";
        return cancellation.IsCancellationRequested
            ? opening
            : $"{opening} The obstacle is the cloud's repulsion, which bends it out of shape in more ways than K and S can undo."
                + $" No single change of duration, depth, beam or limits cures it. Try fewer atoms or a weaker trap.{limits}";
    }

    private static IEnumerable<(string Cause, string Change, Experiment Easier)> Reliefs(Experiment experiment, IReadOnlyList<string> limitsReached)
    {
        var (model, goal) = (experiment.Model, experiment.Goal);

        // No real trap goes below 0, or without the stiffness that carries the cloud.
        double lowest = model.Falls ? goal.TrapMin : Math.Min(goal.TrapMin, 0);
        string[] movable = [.. limitsReached.Where(limit => limit != "limits.trap_min" || lowest < goal.TrapMin)];
        if (movable.Length > 0)
        {
            var wider = goal with { TrapMin = lowest, TrapMax = 2 * goal.TrapMax, LatticeErPerMs = null };
            yield return (string.Join(" and ", movable), "wider limits", experiment.With(wider));
        }

        if (!(goal.ShapesTrap && goal.ShapesLattice))
        {
            yield return ("optimize.controls", "both controls", experiment.With(goal with { ShapesTrap = true, ShapesLattice = true }));
        }

        if (model.HasRadialMotion && (model.Horizontal.Fixed > 0 || model.Vertical.Fixed > 0))
        {
            yield return ("the part of the radial trap that K cannot change", "model.radial = \"follows-trap\"",
                experiment.With(model with { Radial = RadialMotion.FollowsTrap }));
        }

        if (model.HasBeam)
        {
            var wide = experiment.With(model with { Waist = 3 * model.Waist });
            yield return ("the lattice beam's narrow waist (lattice.waist_um)", "three times the waist", wide);
        }

        yield return ("the ramp's shortness (ramp.duration_us)", "twice the duration", experiment.Stretched(2));
        yield return ("the lattice's depth (lattice.depth_er)", "half the depth", experiment.With(model with { Depth = model.Depth / 2 }));
    }

    private static double SketchedCost(Experiment experiment, CancellationToken cancellation)
    {
        try
        {
            var automatic = experiment.With(experiment.Goal with { Guess = RampGoal.AutoGuess, GuessWaveform = null });
            return new RampSearch(automatic, new RampOptions(), null, cancellation).Sketch(cancellation).Cost;
        }
        catch (Exception error) when (error is InputException or OperationCanceledException)
        {
            // The ramp is worth more than this advice.
            return double.PositiveInfinity;
        }
    }
}
