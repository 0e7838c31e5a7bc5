using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using static Bridge.Numerics.Vectors.Reals;

namespace Bridge.Optimizer.Solving;

/// <summary>One iteration of limited-memory BFGS, on the values that no bound holds, with steps projected back inside the bounds.</summary>
internal sealed class PolishIteration(Evaluator evaluator)
{
    private const int Memory = 40;
    private const int MaxTrials = 12;

    /// <summary>Armijo's condition: a step must gain this share of what the gradient promises.</summary>
    private const double SufficientDecrease = 1e-4;

    private readonly ControlLayout _layout = evaluator.Layout;

    /// <returns>Null if no step lowered the cost.</returns>
    public (SolverState State, Evaluation Evaluation)? Take(SolverState state, Evaluation old)
    {
        double[] gradient = evaluator.Gradient(old);
        var curvature = state.Curvature;
        if (state.OpenStep is { } open)
        {
            curvature = [.. curvature.TakeLast(Memory - 1), open with { GradientChange = Difference(gradient, open.GradientChange) }];
        }

        bool[] free = FreeValues(old.Values, gradient);
        var trial = Search(old, gradient, Direction(gradient, free, curvature, old.Cost));
        if (trial is null && curvature.Length > 0)
        {
            curvature = [];
            trial = Search(old, gradient, Direction(gradient, free, curvature, old.Cost));
        }

        if (trial is null)
        {
            return null;
        }

        var step = new CurvaturePair(Difference(trial.Values, old.Values), gradient);
        return (state.MovedTo(trial) with { Curvature = curvature, OpenStep = step }, trial);
    }

    [MethodImpl(Jit.Hot)]
    private static void Mask(double[] values, bool[] free, double[] masked)
    {
        for (int i = 0; i < values.Length; i++)
        {
            masked[i] = free[i] ? values[i] : 0;
        }
    }

    [MethodImpl(Jit.Hot)]
    private bool[] FreeValues(double[] values, double[] gradient)
    {
        bool[] free = new bool[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            var control = _layout.ControlAt(i);
            bool hasRoomDownhill = gradient[i] > 0 ? values[i] > control.Min : values[i] < control.Max;
            free[i] = _layout.Gains[i] > 0 && hasRoomDownhill;
        }

        return free;
    }

    /// <summary>The two-loop recursion. The step is minus what it returns.</summary>
    /// <remarks>
    /// With the steps s and the gradient's changes y, and d the gradient at first:
    /// <code>
    /// newest to oldest:   α = s·d/s·y,   d −= αy
    /// then:               d = γMd,       γ = s·y/y·My of the newest pair, and M the smoothing metric
    /// oldest to newest:   d += (α − y·d/s·y) s
    /// </code>
    /// A pair whose s·y is not positive on the free values is left out.
    /// </remarks>
    private double[] Direction(double[] gradient, bool[] free, CurvaturePair[] curvature, double cost)
    {
        double[] direction = new double[gradient.Length];
        double[] scratch = new double[gradient.Length];
        double[] weights = new double[curvature.Length];
        double[] products = new double[curvature.Length];
        Mask(gradient, free, direction);
        double scale = 0;
        for (int i = curvature.Length - 1; i >= 0; i--)
        {
            Mask(curvature[i].GradientChange, free, scratch);
            products[i] = Dot(curvature[i].Step, scratch);
            if (products[i] > 0)
            {
                if (!(scale > 0))
                {
                    scale = products[i] / Dot(scratch, SmoothingMetric.Apply(_layout, scratch, free));
                }

                weights[i] = Dot(curvature[i].Step, direction) / products[i];
                AddScaled(direction, -weights[i], scratch);
            }
        }

        direction = SmoothingMetric.Apply(_layout, direction, free);

        // With no curvature to go by, aim for a tenth of the cost.
        scale = scale > 0 ? scale : 0.1 * Math.Abs(cost) / Dot(direction, gradient);
        Combine(direction, scale, direction, 0);
        for (int i = 0; i < curvature.Length; i++)
        {
            if (products[i] > 0)
            {
                Mask(curvature[i].Step, free, scratch);
                AddScaled(direction, weights[i] - (Dot(curvature[i].GradientChange, direction) / products[i]), scratch);
            }
        }

        return direction;
    }

    private Evaluation? Search(Evaluation old, double[] gradient, double[] direction)
    {
        double length = 1;
        for (int attempt = 0; attempt < MaxTrials && double.IsFinite(Dot(direction, direction)) && length > 1e-12;)
        {
            double[] values = Tabulate(direction.Length, i => _layout.Clamp(i, old.Values[i] - (length * direction[i])));
            double slope = Dot(gradient, Difference(values, old.Values));
            var trial = slope < 0 ? evaluator.Evaluate(values) : null;
            if (trial is null || !double.IsFinite(trial.Cost))
            {
                // Nothing was propagated, so such a trial is free.
                length /= 2;
            }
            else if (trial.Cost < old.Cost + (SufficientDecrease * slope))
            {
                return trial;
            }
            else
            {
                // The minimum of the parabola through both costs and the first slope.
                length *= Math.Clamp(-slope / (2 * (trial.Cost - old.Cost - slope)), 0.05, 0.5);
                attempt++;
            }
        }

        return null;
    }
}
