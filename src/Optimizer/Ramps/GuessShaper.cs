using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>Gives a guess the right end values, and brings it inside the bounds and within the hardware's reach.</summary>
internal sealed class GuessShaper(Experiment experiment, Knots knots, HardwareBarrier? barrier, Hardware? hardware)
{
    /// <summary>A guess may come this deep into the approach to a hardware limit.</summary>
    private const double AllowedApproach = 0.5;

    private readonly RampGoal _goal = experiment.Goal;

    /// <summary>The K(T)/K0 nearest to the wanted one that can be reached, and the limit that holds it back, if one does.</summary>
    public (double Trap, string? HeldBy) ReachableEnd(double wanted)
    {
        if (BrokenOnTheWayTo(1) is { } atRest)
        {
            throw new InputException(
                Invariant($"{hardware?.Name}: merely holding the {experiment.TrapHz:G4} Hz trap of {experiment.Name} reaches {atRest}.")
                + $" Check trap_hz in both files, and {hardware?.TrapScaleName}.");
        }

        double end = Math.Clamp(wanted, _goal.TrapMin, _goal.TrapMax);
        string? heldBy = null;
        if (end != wanted)
        {
            heldBy = end < wanted ? "limits.trap_max" : "limits.trap_min";
        }

        while (BrokenOnTheWayTo(end) is { } limit)
        {
            end = Math.Abs(end - 1) < 0.01 ? 1 : double.Lerp(end, 1, 0.03);
            heldBy = limit;
        }

        return (end, heldBy);
    }

    /// <summary>Changes a ramp in place.</summary>
    public void Conform(RampTable ramp, double endTrap)
    {
        if (_goal.ShapesTrap)
        {
            Pin(ramp, RampControl.Trap, start: 1, end: endTrap);
        }

        if (_goal.ShapesLattice)
        {
            Pin(ramp, RampControl.Lattice, start: 0, end: 1);
        }

        MakePlayable(ramp, RampControl.Trap);
        MakePlayable(ramp, RampControl.Lattice);
    }

    /// <summary>Bends the first and last tenth of a control to its end values, and clips it.</summary>
    private void Pin(RampTable ramp, RampControl control, double start, double end)
    {
        var values = ramp[control];
        var bounds = _goal.BoundsOf(control);
        double startMiss = start - values.First;
        double endMiss = end - values.Last;
        double Window(int fromEnd) => Math.Pow(double.CosPi(Math.Min(10.0 * fromEnd / knots.Intervals, 1) / 2), 2);
        for (int knot = 0; knot < knots.Count; knot++)
        {
            double bent = values[knot] + (startMiss * Window(knot)) + (endMiss * Window(knots.Intervals - knot));
            values[knot] = Math.Clamp(bent, bounds.Min, bounds.Max);
        }

        values.First = start;
        values.Last = end;
    }

    /// <summary>Smooths a control ever more widely, which keeps its ends and nearly its area, until the hardware can follow it.</summary>
    private void MakePlayable(RampTable ramp, RampControl control)
    {
        string name = control == RampControl.Trap ? "trap" : "lattice";
        for (double width = 0.5; FirstBroken(ramp, control) is { } limit; width *= 1.1)
        {
            if (!_goal.Shapes(control))
            {
                throw new InputException($"{FileOf(limit)}: the {name} ramp of the guess breaks {limit}, and is not optimised."
                    + $" Add \"{name}\" to optimize.controls in {experiment.Name}, or make it gentler.");
            }

            if (width > knots.Intervals)
            {
                throw new InputException(
                    Invariant($"{FileOf(limit)}: {limit} allows no {name} ramp of {knots.DurationUs} µs for {experiment.Name}.")
                    + $" Lengthen the ramp, or ask less of the {name}.");
            }

            Smooth(ramp, control, width * width);
        }
    }

    /// <summary>One implicit step of diffusion between fixed ends: solves (1 + 2s) x_j − s (x_(j−1) + x_(j+1)) = u_j.</summary>
    private void Smooth(RampTable ramp, RampControl control, double stiffness)
    {
        var values = ramp[control];
        double[] couplings = new double[knots.Count];
        for (int knot = 1; knot < knots.Intervals; knot++)
        {
            double pivot = 1 + (stiffness * (2 - couplings[knot - 1]));
            couplings[knot] = stiffness / pivot;
            values[knot] = (values[knot] + (stiffness * values[knot - 1])) / pivot;
        }

        var bounds = _goal.BoundsOf(control);
        for (int knot = knots.Intervals - 1; knot > 0; knot--)
        {
            values[knot] = Math.Clamp(values[knot] + (couplings[knot] * values[knot + 1]), bounds.Min, bounds.Max);
        }
    }

    /// <summary>A limit that K breaks on a straight line from K0 to this end, or null.</summary>
    private string? BrokenOnTheWayTo(double endTrap) =>
        FirstBroken(knots.Sample(timeUs => double.Lerp(1, endTrap, timeUs / knots.DurationUs), _ => 0), RampControl.Trap);

    private string? FileOf(string limit) => limit.StartsWith("limits.", StringComparison.Ordinal) ? experiment.Name : hardware?.Name;

    private string? FirstBroken(RampTable ramp, RampControl control) =>
        barrier?.On(control).Reached(ramp, AllowedApproach) is [var name, ..] ? name : null;
}
