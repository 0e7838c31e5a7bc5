using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Ramps;

/// <summary>K and S as the solver's controls: their bounds, which knots may move, and how freely.</summary>
internal sealed class RampControls(Experiment experiment, Knots knots)
{
    private readonly RampGoal _goal = experiment.Goal;

    public Control[] From(RampTable guess)
    {
        // A change of K/K0 by 1 for the whole ramp curves the phase by about this much. λ is the cost's curvature that follows.
        var model = experiment.Model;
        double duration = experiment.DurationUs / experiment.TimeUnitUs;
        double phaseRad = duration * (0.2 * model.PeakInteraction + (0.35 * Math.Sqrt(model.Trap)));
        double lambda = 2 * phaseRad * phaseRad / duration;
        return
        [
            ControlOf(guess, RampControl.Trap, lambda, smoothingShare: 0.01),
            ControlOf(guess, RampControl.Lattice, 30 * lambda, smoothingShare: 0.03),
        ];
    }

    private Control ControlOf(RampTable guess, RampControl control, double lambda, double smoothingShare)
    {
        double[] values = guess[control].ToArray();
        bool isShaped = _goal.Shapes(control);
        var bounds = _goal.BoundsOf(control);
        int firstFree = control == RampControl.Lattice ? FirstFreeKnot(values) : 0;
        bool endIsFree = control == RampControl.Trap && experiment.OptimizesHold;
        return new Control(values)
        {
            Min = isShaped ? bounds.Min : double.NegativeInfinity,
            Max = isShaped ? bounds.Max : double.PositiveInfinity,
            Lambda = lambda,
            UpdateShape = Reals.Tabulate(knots.Count, knot => isShaped && knot >= firstFree ? UpdateShapeAt(knot, endIsFree) : 0),
            SmoothingIntervals = smoothingShare * knots.Intervals,
            SmoothsSweeps = control == RampControl.Lattice,
        };
    }

    /// <summary>
    /// Long before a late rise the lattice stays dark. A faint flicker there gains next to nothing, and fills the driver's table.
    /// </summary>
    private int FirstFreeKnot(double[] lattice)
    {
        int litKnots = knots.Count - Array.FindIndex(lattice, value => value > 0);
        return knots.Count - (3 * litKnots / 2);
    }

    /// <summary>Updates fade in and out over a twentieth of the ramp. That fixes the ends, and keeps K from spiking beside them.</summary>
    private double UpdateShapeAt(int knot, bool endIsFree)
    {
        int fromFixedEnd = endIsFree ? knot : Math.Min(knot, knots.Intervals - knot);
        return Math.Pow(double.SinPi(Math.Min(20.0 * fromFixedEnd / knots.Intervals, 1) / 2), 2);
    }
}
