using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Limits;

/// <summary>
/// A cost that is zero well inside the hardware's limits, rises near one, and is infinite at it. So every iterate can be played.
/// </summary>
internal sealed record HardwareBarrier(IReadOnlyList<HardwareLimit> Limits, double IntervalUs) : IPenalty
{
    /// <summary>The share of a limit's range over which the cost rises.</summary>
    private const double Approach = 0.04;

    public double Weight { get; init; } = 1;

    /// <summary>The apparatus's own check, which also knows of rounding, memory and the shot's ending.</summary>
    public Func<double[], string?> FindProblem { get; init; } = _ => null;

    public double Evaluate(ReadOnlySpan<double> values, Span<double> gradient)
    {
        double cost = 0;
        foreach (var limit in Limits)
        {
            cost += Evaluate(limit, values, gradient).Cost;
        }

        return double.IsFinite(cost) && FindProblem([.. values]) is null ? cost : double.PositiveInfinity;
    }

    /// <summary>The names of the bounds that the controls come this deep into the approach to: 1 is the bound itself.</summary>
    public IReadOnlyList<string> Reached(double[] values, double depth)
    {
        List<string> names = [];
        foreach (var limit in Limits)
        {
            var (_, low, high) = Evaluate(limit, values, new double[values.Length]);
            names.AddRange(low >= depth ? [limit.MinName] : []);
            names.AddRange(high >= depth ? [limit.MaxName] : []);
        }

        return [.. names.Distinct()];
    }

    /// <summary>Looks at both ends of every interval, and at the hold that follows the last.</summary>
    [MethodImpl(Jit.Hot)]
    private (double Cost, double Low, double High) Evaluate(HardwareLimit limit, ReadOnlySpan<double> values, Span<double> gradient)
    {
        int points = values.Length / ControlCount;
        double decay = Math.Exp(-IntervalUs / limit.MemoryUs), mean = (1 - decay) * limit.MemoryUs / IntervalUs;
        double width = Approach * (limit.Max - limit.Min), memory = values[limit.Control], cost = 0, low = 0, high = 0;
        double[] byMemory = new double[points];
        for (int point = 0, at = limit.Control; point < points; point++, at += ControlCount)
        {
            memory = point == 0 ? memory : (decay * memory) + ((1 - mean) * values[at]) + ((mean - decay) * values[at - ControlCount]);
            for (int side = -1; side <= 1; side += 2)
            {
                int other = point + side >= 0 && point + side < points ? at + (side * ControlCount) : at;
                double perChange = side * limit.BySlopeUs / IntervalUs;
                double level = (limit.ByValue * values[at]) + (perChange * (values[other] - values[at])) + (limit.ByMemory * memory);
                double below = 1 - ((level - limit.Min) / width), above = 1 - ((limit.Max - level) / width), depth = Math.Max(below, above);
                (low, high) = (Math.Max(low, below), Math.Max(high, above));
                if (depth > 0)
                {
                    cost += depth < 1 ? Weight * (-Math.Log(1 - depth) - depth) : double.PositiveInfinity;
                    double slope = Weight * depth / (1 - depth) / (above > below ? width : -width);
                    gradient[at] += slope * (limit.ByValue - perChange);
                    gradient[other] += slope * perChange;
                    byMemory[point] += slope * limit.ByMemory;
                }
            }
        }

        double carried = 0;
        for (int point = points - 1, at = (point * ControlCount) + limit.Control; point > 0; point--, at -= ControlCount)
        {
            carried = (decay * carried) + byMemory[point];
            gradient[at] += (1 - mean) * carried;
            gradient[at - ControlCount] += (mean - decay) * carried;
        }

        gradient[limit.Control] += (decay * carried) + byMemory[0];
        return (cost, low, high);
    }
}
