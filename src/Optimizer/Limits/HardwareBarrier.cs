using Bridge.Optimizer.Problems;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Limits;

/// <summary>
/// Keeps every iterate playable. Each limit's filter turns a control into levels, a barrier prices those, and the filter's adjoint
/// takes the price's derivatives back to the control.
/// </summary>
internal sealed record HardwareBarrier(IReadOnlyList<HardwareLimit> Limits, double IntervalUs) : IPenalty
{
    public double Weight { get; init; } = 1;

    /// <summary>The apparatus's own check, which also knows of rounding, memory and the shot's ending.</summary>
    public Func<RampTable, string?> FindProblem { get; init; } = _ => null;

    public double Evaluate(double[] values, double[] gradient)
    {
        var ramp = new RampTable(values);
        double cost = 0;
        foreach (var limit in Limits)
        {
            var filter = new SampledFilter(limit.Filter, IntervalUs);
            double[] levels = filter.Apply(ramp[limit.Control]);
            double[] byLevel = new double[levels.Length];
            cost += BarrierOf(limit).Evaluate(levels, Weight, byLevel);
            filter.AddAdjoint(byLevel, new RampTable(gradient)[limit.Control]);
        }

        bool isPlayable = double.IsFinite(cost) && FindProblem(ramp) is null;
        return isPlayable ? cost : double.PositiveInfinity;
    }

    /// <summary>The names of the bounds that a ramp comes this deep into the approach to: 1 is the bound itself.</summary>
    public IReadOnlyList<string> Reached(RampTable ramp, double depth)
    {
        List<string> names = [];
        foreach (var limit in Limits)
        {
            double[] levels = new SampledFilter(limit.Filter, IntervalUs).Apply(ramp[limit.Control]);
            var barrier = BarrierOf(limit);
            if (barrier.DepthToMin(levels.Min()) >= depth)
            {
                names.Add(limit.Min.Name);
            }

            if (barrier.DepthToMax(levels.Max()) >= depth)
            {
                names.Add(limit.Max.Name);
            }
        }

        return [.. names.Distinct()];
    }

    /// <summary>The limits of one control alone.</summary>
    public HardwareBarrier On(RampControl control) => this with { Limits = [.. Limits.Where(limit => limit.Control == control)] };

    private static LogBarrier BarrierOf(HardwareLimit limit) => new(limit.Min.Value, limit.Max.Value);
}
