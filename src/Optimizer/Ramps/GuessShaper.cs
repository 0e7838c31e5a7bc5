using Bridge.Optimizer.Limits;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>Gives a guess the right end values, and brings it inside the bounds and within the hardware's reach.</summary>
internal sealed class GuessShaper(Experiment experiment, Knots knots, HardwareBarrier? barrier, string? hardwareName)
{
    /// <summary>A guess may come this deep into the approach to a hardware limit.</summary>
    private const double AllowedApproach = 0.5;

    private readonly RampGoal _goal = experiment.Goal;

    /// <summary>The K(T)/K0 nearest to the wanted one that can be reached, and the limit that holds it back, if one does.</summary>
    public (double Trap, string? HeldBy) ReachableEnd(double wanted)
    {
        IReadOnlyList<string> BrokenOnTheWayTo(double end) =>
            Broken(knots.Sample(timeUs => double.Lerp(1, end, timeUs / knots.DurationUs), _ => 0.5), Trap);
        if (BrokenOnTheWayTo(1) is [string atRest, ..])
        {
            throw new InputException(
                Invariant($"{hardwareName}: merely holding the {experiment.TrapHz:G4} Hz trap of {experiment.Name} reaches {atRest}.")
                + " Check trap_hz in both files, and coil.reference_amps.");
        }

        double end = Math.Clamp(wanted, _goal.TrapMin, _goal.TrapMax);
        string? heldBy = end < wanted ? "limits.trap_max" : end > wanted ? "limits.trap_min" : null;
        while (BrokenOnTheWayTo(end) is [string limit, ..])
        {
            (end, heldBy) = (Math.Abs(end - 1) < 0.01 ? 1 : double.Lerp(end, 1, 0.03), limit);
        }

        return (end, heldBy);
    }

    public double[] Conform(double[] values, double endTrap)
    {
        if (_goal.ShapesTrap)
        {
            Pin(values, Trap, (1, endTrap), (_goal.TrapMin, _goal.TrapMax));
        }

        if (_goal.ShapesLattice)
        {
            Pin(values, Lattice, (0, 1), (0, 1));
        }

        MakePlayable(values, Trap, _goal.ShapesTrap);
        MakePlayable(values, Lattice, _goal.ShapesLattice);
        return values;
    }

    /// <summary>Bends the first and last tenth of a control to its end values, and clips it.</summary>
    private void Pin(double[] values, int control, (double Start, double End) ends, (double Min, double Max) bounds)
    {
        int last = (knots.Intervals * ControlCount) + control;
        double startMiss = ends.Start - values[control], endMiss = ends.End - values[last];
        double Window(int fromEnd) => Math.Pow(double.CosPi(Math.Min(10.0 * fromEnd / knots.Intervals, 1) / 2), 2);
        for (int knot = 0, at = control; at <= last; knot++, at += ControlCount)
        {
            values[at] =
                Math.Clamp(values[at] + (startMiss * Window(knot)) + (endMiss * Window(knots.Intervals - knot)), bounds.Min, bounds.Max);
        }

        (values[control], values[last]) = ends;
    }

    /// <summary>Smooths a control ever more widely, which keeps its ends and nearly its area, until the hardware can follow it.</summary>
    private void MakePlayable(double[] values, int control, bool isShaped)
    {
        for (double width = 0.5; Broken(values, control) is [string limit, ..]; width *= 1.1)
        {
            if (!isShaped || width > knots.Intervals)
            {
                string name = control == Trap ? "trap" : "lattice";
                throw new InputException(isShaped
                    ? Invariant($"{hardwareName}: {limit} allows no {name} ramp of {knots.DurationUs} µs for {experiment.Name}.")
                        + Invariant($" Lengthen the ramp, or ask less of the {name}.")
                    : $"{hardwareName}: the {name} ramp of the guess breaks {limit}, and is not optimised."
                        + $" Add \"{name}\" to optimize.controls in {experiment.Name}, or make it gentler.");
            }

            Smooth(values, control, width * width);
        }
    }

    private void Smooth(double[] values, int control, double stiffness)
    {
        // One implicit step of diffusion between fixed ends.
        double[] carried = new double[knots.Count];
        for (int knot = 1, at = ControlCount + control; knot < knots.Intervals; knot++, at += ControlCount)
        {
            double pivot = 1 + (stiffness * (2 - carried[knot - 1]));
            carried[knot] = stiffness / pivot;
            values[at] = (values[at] + (stiffness * values[at - ControlCount])) / pivot;
        }

        var (min, max) = control == Trap ? (_goal.TrapMin, _goal.TrapMax) : (0, 1);
        for (int knot = knots.Intervals - 1, at = (knot * ControlCount) + control; knot > 0; knot--, at -= ControlCount)
        {
            values[at] = Math.Clamp(values[at] + (carried[knot] * values[at + ControlCount]), min, max);
        }
    }

    private IReadOnlyList<string> Broken(double[] values, int control) =>
        barrier is null
            ? []
            : (barrier with { Limits = [.. barrier.Limits.Where(limit => limit.Control == control)] }).Reached(values, AllowedApproach);
}
