using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Experiments;
using Bridge.Waveforms;
using static System.FormattableString;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>Finds the controls to start from: with the right end values, inside the bounds, and playable.</summary>
internal sealed class RampGuess(Experiment experiment, RampProblems problems, HardwareBarrier? barrier, string? hardwareName)
{
    /// <summary>A guess may come this deep into the approach to a hardware limit.</summary>
    private const double AllowedApproach = 0.5;

    private readonly RampGoal _goal = experiment.Goal;
    private readonly Knots _knots = problems.Knots;

    /// <summary>K(T)/K0 at which the loaded cloud is at rest: g(1).</summary>
    public double RestingTrap { get; } = new BlochBands(experiment.DepthEr).InteractionGain;

    /// <summary>What held K(T) away from <see cref="RestingTrap"/>, if anything did.</summary>
    public string? EndHeldBy { get; private set; }

    public double[] Choose(Waveform? given)
    {
        var candidates = Candidates(given, EndTrap(given));
        var playable = candidates.FindAll(values => barrier?.FindProblem(values) is null);
        return playable switch
        {
            [] => throw new InputException(
                $"{hardwareName} cannot play a ramp for {experiment.Name}: {barrier?.FindProblem(candidates[0])}"),
            [double[] only] => only,
            _ => playable.MinBy(BandCost)!,
        };
    }

    public double BandCost(double[] values) => Solver.EvaluateGuess(problems.OnLowestBand(values, null)).Cost;

    private List<double[]> Candidates(Waveform? given, double endTrap)
    {
        if (given is not null)
        {
            return [Conform(_knots.Sample(given.TrapAt, given.LatticeAt), endTrap)];
        }

        if (_goal.Guess == RampGoal.ConstantGuess)
        {
            return [Conform(_knots.Sample(_ => 1, experiment.PlainLatticeAt), endTrap)];
        }

        // With S free, the start decides the optimum. A late rise leaves the phase least time to drift, a short one excites the bands.
        var candidates = new List<double[]> { WithLaw(experiment.PlainLatticeAt, endTrap) };
        for (double riseUs = _knots.DurationUs; _goal.ShapesLattice && riseUs > 8 * _knots.IntervalUs; riseUs /= 1.25)
        {
            candidates.Add(
                WithLaw(timeUs => Math.Pow(double.SinPi(Math.Max(1 - ((_knots.DurationUs - timeUs) / riseUs), 0) / 2), 2), endTrap));
        }

        return candidates;
    }

    private double[] WithLaw(Func<double, double> lattice, double endTrap) => Conform(
        _knots.Sample(timeUs =>
            _goal.ShapesTrap ? problems.Bands.InteractionGain.Interpolate(lattice(timeUs) * experiment.DepthEr) : 1, lattice), endTrap);

    private double EndTrap(Waveform? given)
    {
        // The paper's objective asks nothing of the cloud after T, so there K ends as its guess does.
        bool endsAtRest = _goal.Objective != ObjectiveKind.CosVariance;
        double wanted = endsAtRest || _goal.Guess == RampGoal.AutoGuess ? RestingTrap : given?.TrapAt(_knots.DurationUs) ?? 1;
        double end = Math.Clamp(wanted, _goal.TrapMin, _goal.TrapMax);
        EndHeldBy = _goal.ShapesTrap && endsAtRest && end < wanted ? "limits.trap_max" : null;
        for (int tries = 0; _goal.ShapesTrap && tries < 100; tries++)
        {
            double[] straight = _knots.Sample(timeUs => double.Lerp(1, end, timeUs / _knots.DurationUs), _ => 0.5);
            if (Broken(straight, Trap) is not [string limit, ..])
            {
                break;
            }

            (end, EndHeldBy) = (double.Lerp(end, 1, 0.03), limit);
        }

        return end;
    }

    private double[] Conform(double[] values, double endTrap)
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
        int last = (_knots.Intervals * ControlCount) + control;
        double startMiss = ends.Start - values[control], endMiss = ends.End - values[last];
        double Window(int knots) => Math.Pow(double.CosPi(Math.Min(10.0 * knots / _knots.Intervals, 1) / 2), 2);
        for (int knot = 0, at = control; at <= last; knot++, at += ControlCount)
        {
            values[at] =
                Math.Clamp(values[at] + (startMiss * Window(knot)) + (endMiss * Window(_knots.Intervals - knot)), bounds.Min, bounds.Max);
        }

        (values[control], values[last]) = ends;
    }

    /// <summary>Smooths a control ever more widely, which keeps its ends and nearly its area, until the hardware can follow it.</summary>
    private void MakePlayable(double[] values, int control, bool isShaped)
    {
        for (double width = 0.5; Broken(values, control) is [string limit, ..]; width *= 1.1)
        {
            if (!isShaped || width > _knots.Intervals)
            {
                string name = control == Trap ? "trap" : "lattice";
                throw new InputException(isShaped
                    ? Invariant($"{hardwareName}: {limit} allows no {name} ramp of {_knots.DurationUs} µs for {experiment.Name}.")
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
        double[] carried = new double[_knots.Count];
        for (int knot = 1, at = ControlCount + control; knot < _knots.Intervals; knot++, at += ControlCount)
        {
            double pivot = 1 + (stiffness * (2 - carried[knot - 1]));
            carried[knot] = stiffness / pivot;
            values[at] = (values[at] + (stiffness * values[at - ControlCount])) / pivot;
        }

        var (min, max) = control == Trap ? (_goal.TrapMin, _goal.TrapMax) : (0, 1);
        for (int knot = _knots.Intervals - 1, at = (knot * ControlCount) + control; knot > 0; knot--, at -= ControlCount)
        {
            values[at] = Math.Clamp(values[at] + (carried[knot] * values[at + ControlCount]), min, max);
        }
    }

    private IReadOnlyList<string> Broken(double[] values, int control) =>
        barrier is null
            ? []
            : (barrier with { Limits = [.. barrier.Limits.Where(limit => limit.Control == control)] }).Reached(values, AllowedApproach);
}
