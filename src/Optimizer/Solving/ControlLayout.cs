using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer.Solving;

/// <summary>All of a problem's control values as one vector: every control at the first point, then every control at the next.</summary>
internal sealed class ControlLayout
{
    public ControlLayout(ControlProblem problem)
    {
        Validate(problem);
        Controls = [.. problem.Controls];
        Points = Controls[0].Guess.Count;
        Lead = problem.Interpolation == Interpolation.Lines ? 1 : 0;
        IntervalLength = problem.Duration / Intervals;
        Guess = new double[Points * Count];
        Gains = new double[Points * Count];
        for (int control = 0; control < Count; control++)
        {
            var guess = ColumnOf(Guess, control);
            var gains = ColumnOf(Gains, control);
            for (int point = 0; point < Points; point++)
            {
                guess[point] = Controls[control].Guess[point];
                gains[point] = Controls[control].ShapeAt(point) / Controls[control].Lambda;
            }
        }
    }

    public Control[] Controls { get; }

    public int Count => Controls.Length;

    public int Points { get; }

    /// <summary>How far an interval's last point lies ahead of its first.</summary>
    public int Lead { get; }

    public int Intervals => Points - Lead;

    public double IntervalLength { get; }

    public double[] Guess { get; }

    /// <summary>shape/λ of each value.</summary>
    public double[] Gains { get; }

    public ControlColumn ColumnOf(double[] values, int control) => new(values, control, Count);

    public int IndexOf(int point, int control) => (point * Count) + control;

    /// <summary>The control to which an entry of the vector belongs.</summary>
    public Control ControlAt(int index) => Controls[index % Count];

    public Span<double> At(double[] values, int point) => values.AsSpan(point * Count, Count);

    public ControlInterval Interval(double[] values, int index) =>
        new(index * IntervalLength, IntervalLength, At(values, index), At(values, index + Lead));

    public double Clamp(int index, double value) => Math.Clamp(value, ControlAt(index).Min, ControlAt(index).Max);

    private static void Validate(ControlProblem problem)
    {
        void Require(bool condition, string message)
        {
            if (!condition)
            {
                throw new ArgumentException(message, nameof(problem));
            }
        }

        Require(problem.Controls.Count > 0, "The problem has no controls, so there is nothing to optimise. Give it at least one.");
        Require(problem.Ensemble.Count > 0, "The ensemble is empty. Give it at least one system.");
        Require(
            problem.Ensemble.Select(member => member.System).Distinct(ReferenceEqualityComparer.Instance).Count() == problem.Ensemble.Count,
            "Two members of the ensemble share a system. They run at the same time, so give each its own.");
        Require(problem.Duration > 0 && double.IsFinite(problem.Duration), "The duration must be positive and finite.");
        int points = problem.Controls[0].Guess.Count;
        Require(points > (problem.Interpolation == Interpolation.Lines ? 1 : 0), "The guess is too short to fill one interval.");
        foreach (var (index, control) in problem.Controls.Index())
        {
            Require(
                control.Guess.Count == points && (control.UpdateShape?.Count ?? points) == points,
                $"The guess and update shape of control {index} must have {points} values, as the first guess has.");
            Require(control.Lambda > 0 && double.IsFinite(control.Lambda), $"λ of control {index} must be positive and finite.");
            for (int point = 0; point < points; point++)
            {
                double value = control.Guess[point];
                double shape = control.ShapeAt(point);
                if (!(double.IsFinite(value + shape) && value >= control.Min && value <= control.Max && shape >= 0))
                {
                    Require(false, $"Value {point} of control {index} must be finite and within its bounds,"
                        + " and its update shape finite and not negative.");
                }
            }
        }
    }
}
