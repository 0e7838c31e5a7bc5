using System.Numerics;

namespace Bridge.Optimizer.Problems;

/// <summary>A cost along the path after T, while the controls keep their last values: nearly the worst of some objectives.</summary>
/// <remarks>
/// Objective k is taken k intervals after T. A plain maximum has corners, so with n objectives the cost is their mean of order p:
/// <code>J = (Σ J_k^p/n)^(1/p),      ∂J/∂J_k = (J_k/J)^(p−1)/n</code>
/// On the way back, each objective adds its own costate with that weight, as a source term of the costate's equation.
/// </remarks>
/// <param name="system">Moves the state through one interval of the hold.</param>
/// <param name="intervalLength">The time from one objective to the next.</param>
/// <param name="objectives">They must accept an empty costate.</param>
internal sealed class Hold(IControlledSystem system, double intervalLength, IReadOnlyList<IObjective> objectives)
{
    /// <summary>p. The worst of 21 objectives is then at most 1.46 times the cost.</summary>
    private const double Order = 8;

    public static double SoftWorst(IReadOnlyCollection<double> costs)
    {
        double worst = costs.Max();
        return worst > 0 ? worst * Math.Pow(costs.Average(cost => Math.Pow(cost / worst, Order)), 1 / Order) : worst;
    }

    /// <param name="atEnd">ψ(T).</param>
    /// <param name="controls">Their last values.</param>
    /// <param name="observer">Hears of the state at each objective.</param>
    public HeldPath Advance(Complex[] atEnd, ReadOnlySpan<double> controls, Action<Complex[]>? observer = null)
    {
        Complex[] state = [.. atEnd];
        double[] costs = new double[objectives.Count];
        for (int time = 0; time < costs.Length; time++)
        {
            if (time > 0)
            {
                system.Advance(IntervalBefore(time, controls), state);
            }

            costs[time] = objectives[time].Evaluate(state, []);
            observer?.Invoke(state);
        }

        return new HeldPath(state, costs, SoftWorst(costs));
    }

    /// <summary>Adds the hold's share of χ(T) to the costate, and its derivatives by the last controls to the gradient.</summary>
    public void Retreat(HeldPath path, ReadOnlySpan<double> controls, Span<Complex> costateAtEnd, Span<double> gradient)
    {
        Complex[] state = [.. path.LastState];
        var costate = new Complex[state.Length];
        var source = new Complex[state.Length];
        for (int time = objectives.Count - 1; time >= 0 && path.Cost > 0; time--)
        {
            double weight = Math.Pow(path.Costs[time] / path.Cost, Order - 1) / objectives.Count;
            Array.Clear(source);
            objectives[time].Evaluate(state, source);
            AddScaled(costate, weight, source);
            if (time > 0)
            {
                system.Retreat(IntervalBefore(time, controls), state, costate, gradient, gradient);
            }
        }

        AddScaled(costateAtEnd, 1, costate);
    }

    private static void AddScaled(Span<Complex> sum, double factor, Complex[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            sum[i] += factor * values[i];
        }
    }

    private ControlInterval IntervalBefore(int time, ReadOnlySpan<double> controls) =>
        new((time - 1) * intervalLength, intervalLength, controls, controls);
}

/// <summary>What came of a hold.</summary>
/// <param name="LastState">ψ at its end.</param>
/// <param name="Costs">Each objective's value.</param>
/// <param name="Cost">Their soft worst.</param>
internal sealed record HeldPath(Complex[] LastState, double[] Costs, double Cost);
