using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Propagation;

namespace Bridge.Optimizer.Ramps;

/// <summary>A cost of the swing that a ramp leaves: slight for any swing, and steep from just below a limit.</summary>
/// <param name="fall">The cloud's vertical motion.</param>
/// <param name="intervalLength">The time between knots.</param>
/// <param name="cloudWidth">The cloud's vertical rms width.</param>
/// <param name="limit">The largest swing allowed, or infinity.</param>
internal sealed class SloshPenalty(Fall fall, double intervalLength, double cloudWidth, double limit) : IPenalty
{
    /// <summary>The cost of a swing as wide as the cloud.</summary>
    private const double PerWidth = 1e-2;

    /// <summary>The share of the limit from which the cost is steep. The rest is room for the cloud to differ from one atom.</summary>
    private const double Knee = 0.6;
    private const double Steepness = 0.1;

    /// <summary>Of the central differences of the last step, which is a closed form.</summary>
    private const double Nudge = 1e-6;

    [MethodImpl(Jit.Hot)]
    public double Evaluate(double[] values, double[] gradient)
    {
        var ramp = new RampTable(values);
        var byKnot = new RampTable(gradient);
        var frame = default(Frame);
        for (int knot = 1; knot < ramp.KnotCount; knot++)
        {
            frame = fall.Advance(frame, MeanBefore(ramp.Trap, knot), MeanBefore(ramp.Lattice, knot), intervalLength);
        }

        var end = frame;
        double Cost(double height = 0, double speed = 0, double trap = 0, double lattice = 0) =>
            CostOf(fall.Slosh(new Frame(end.Height + height, end.Speed + speed), ramp.Trap.Last + trap, ramp.Lattice.Last + lattice));
        static double Slope(Func<double, double> cost) => (cost(Nudge) - cost(-Nudge)) / (2 * Nudge);
        var slopes = new Frame(Slope(nudge => Cost(height: nudge)), Slope(nudge => Cost(speed: nudge)));
        byKnot.Trap.Last += Slope(nudge => Cost(trap: nudge));
        byKnot.Lattice.Last += Slope(nudge => Cost(lattice: nudge));
        for (int knot = ramp.KnotCount - 1; knot > 0; knot--)
        {
            var (byTrap, byLattice) =
                fall.Retreat(ref frame, ref slopes, MeanBefore(ramp.Trap, knot), MeanBefore(ramp.Lattice, knot), intervalLength);
            byKnot.Trap[knot - 1] += byTrap / 2;
            byKnot.Trap[knot] += byTrap / 2;
            byKnot.Lattice[knot - 1] += byLattice / 2;
            byKnot.Lattice[knot] += byLattice / 2;
        }

        return Cost();
    }

    public double CostOf(double slosh) =>
        (PerWidth * Math.Pow(slosh / cloudWidth, 2)) + (Steepness * Math.Pow(Math.Max((slosh / limit) - Knee, 0), 2));

    private static double MeanBefore(ControlColumn control, int knot) => (control[knot - 1] + control[knot]) / 2;
}
