using Bridge.Physics.Geometries;
using Bridge.Physics.Propagation;
using Bridge.Physics.Scaling;

namespace Bridge.Physics.Runs;

/// <summary>Sizes a grid for one course, from how far the scaling equations say that the cloud swells, shrinks and moves.</summary>
internal static class FittedGrid
{
    /// <summary>The rows' spacing in widths of the cloud's edge, for figures that are usually within 0.5%.</summary>
    public const double Fine = 1.25;

    /// <summary>The same for figures within some percent.</summary>
    public const double Rough = 1.7;

    /// <summary>A step may be this much longer than <see cref="WithStableBlock"/> has it, and still be stable.</summary>
    public const double BlockSlack = 1.3;

    /// <summary>Beyond these factors the cloud has long lost its shape.</summary>
    private const double MaxSwell = 3;
    private const double MaxShrink = 0.6;

    /// <summary>A Strang step is unstable once the fastest sound wave turns by π in it. This leaves room for a finer grid.</summary>
    private const double TurnPerBlockRad = 1.7;
    private const int LeastBlocks = 100;

    /// <param name="trial">The cloud and its course.</param>
    /// <param name="spacing"><see cref="Fine"/> or <see cref="Rough"/>.</param>
    /// <param name="room">A factor on the cloud's reach, for a course that may still change.</param>
    public static Resolution Choose(Trial trial, double spacing, double room = 1)
    {
        var atStart = trial.Model.WithTrapFactor(trial.Model.StartTrap);
        var equations = new ScalingEquations(trial.Model, trial.Tables.Bands, trial.Tables.Interaction);
        var ranges = Follow(equations, trial);
        CloudExtent ExtentOf(int direction)
        {
            var (radius, edge) = CloudExtent.RadiusAndEdge(atStart, direction);
            var range = ranges[direction];
            double margin = edge * ((5 / spacing) + (3 * equations.Shape.KineticShares[direction]));

            // The rows must hold the momenta of the edge on top of those of the flow, which is fastest there.
            double momentum = (Math.PI / (spacing * edge * range.Least)) + (direction == 0 ? 0 : Math.Sqrt(7) * range.Momentum / 2);
            return new CloudExtent(room * range.Most * (radius + margin), Math.PI / momentum);
        }

        return WithStableBlock(Resolution.Choose(atStart, trial.Course.PeakLattice(), trial.Experiment.Name, ExtentOf), trial);
    }

    /// <summary>A wave of kinetic energy E rings at √(E (E + 2gμ)) in the cloud.</summary>
    public static Resolution WithStableBlock(Resolution resolution, Trial trial)
    {
        var model = trial.Model.WithTrapFactor(trial.Model.StartTrap);
        double interaction = trial.Tables.Bands.InteractionGain.Interpolate(trial.DepthEr) * (model.PeakInteraction + Math.Sqrt(model.Trap));
        double energy = resolution.Across.MaxKineticEnergy + model.Recoil;
        double block = Math.Min(TurnPerBlockRad / Math.Sqrt(energy * (energy + (2 * interaction))), 0.7 / interaction);
        return resolution with { MaxBlock = Math.Min(block, trial.Course.RampUs / trial.Experiment.TimeUnitUs / LeastBlocks) };
    }

    private static (double Least, double Most, double Momentum)[] Follow(ScalingEquations equations, Trial trial)
    {
        var course = trial.Course;
        int steps = Math.Max((int)(trial.Duration / equations.MaxStep(3)), LeastBlocks);
        var ranges = new (double Least, double Most, double Momentum)[equations.Directions];
        Array.Fill(ranges, (1, 1, 0));
        var state = equations.AtRest();
        int row = 0;
        for (int step = 0; step < steps && state[..^1].All(width => width.Real is > 0.1 and < 10); step++)
        {
            var controls = Segment.Fit(course.Waveform, course.DurationUs * step / steps, course.DurationUs * (step + 1) / steps, ref row);
            equations.Advance(state, controls.TrapAt(0.5), controls.LatticeAt(0.5), trial.Duration / steps);
            for (int i = 0; i < ranges.Length; i++)
            {
                double width = Math.Clamp(state[i].Real, MaxShrink, MaxSwell);
                double momentum = Math.Min(Math.Abs(equations.MomentumAt(state, i)), 4 * Math.Sqrt(trial.Model.PeakInteraction + 1));
                ranges[i] = (Math.Min(ranges[i].Least, width), Math.Max(ranges[i].Most, width), Math.Max(ranges[i].Momentum, momentum));
            }
        }

        return ranges;
    }
}
