using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer.Solving;

/// <summary>A set of controls and what came of them.</summary>
/// <param name="Values">The controls.</param>
/// <param name="FinalCost">The mean of the objectives.</param>
/// <param name="Penalty">The cost of the controls themselves.</param>
/// <param name="PenaltyGradient">Its derivatives.</param>
/// <param name="States">Each member's ψ(T).</param>
/// <param name="Costates">Each member's χ(T).</param>
internal sealed record Evaluation(
    double[] Values, double FinalCost, double Penalty, double[] PenaltyGradient, Complex[][] States, Complex[][] Costates)
{
    public double Cost => FinalCost + Penalty;

    /// <summary>What came of each member's hold, if it has one. The final cost includes it, and the costates do not.</summary>
    public HeldPath?[] Holds { get; init; } = [];
}

/// <summary>Propagates a problem's members forward for the cost and backward for its gradient, each on its own core.</summary>
internal sealed class Evaluator(ControlProblem problem, ControlLayout layout, IReadOnlyList<IPenalty> penalties)
{
    /// <summary>Hears of the state and costate at the start of each interval, last first.</summary>
    public delegate void PathObserver(int member, int interval, Complex[] state, Complex[] costate);

    public ControlLayout Layout => layout;

    public IReadOnlyList<EnsembleMember> Members => problem.Ensemble;

    public CancellationToken Cancellation { get; set; }

    public Evaluation Evaluate(double[] values) => Conclude(values, () =>
    {
        var states = InitialStates();
        Cores.ForEach(states.Length, member => Advance(member, values, 0, layout.Intervals, states[member]));
        return states;
    });

    /// <summary>Evaluates controls whose final states are already known.</summary>
    public Evaluation Evaluate(double[] values, Complex[][] states) => Conclude(values, () => states);

    public Complex[][] InitialStates() => [.. Members.Select(member => member.System.CreateInitialState())];

    [MethodImpl(Jit.Hot)]
    public void Advance(int member, double[] values, int firstInterval, int endInterval, Complex[] state)
    {
        var system = Members[member].System;
        var resident = system as IResidentSystem;
        resident?.Load(state, []);
        for (int interval = firstInterval; interval < endInterval; interval++)
        {
            Cancellation.ThrowIfCancellationRequested();
            if (resident is null)
            {
                system.Advance(layout.Interval(values, interval), state);
            }
            else
            {
                resident.Advance(layout.Interval(values, interval), interval == firstInterval, interval == endInterval - 1);
            }
        }

        resident?.Store(state, []);
    }

    /// <summary>The derivatives of the whole cost.</summary>
    public double[] Gradient(Evaluation at, PathObserver? observer = null)
    {
        double[][] parts = new double[Members.Count][];
        Cores.ForEach(parts.Length, member => parts[member] = Retreat(member, at, observer));
        double[] gradient = [.. at.PenaltyGradient];
        foreach (double[] part in parts)
        {
            Reals.AddScaled(gradient, 1.0 / parts.Length, part);
        }

        return gradient;
    }

    // An interval maps ψ to F(ψ, u). Given χ = −∂J/∂ψ* after it, ∂J/∂u = −2 Re⟨χ|∂F/∂u⟩, and the adjoint of ∂F/∂ψ gives χ before it.
    // F can be undone, so ψ goes back beside χ and no path is stored.
    [MethodImpl(Jit.Hot)]
    private double[] Retreat(int member, Evaluation at, PathObserver? observer)
    {
        Complex[] state = [.. at.States[member]];
        Complex[] costate = [.. at.Costates[member]];
        double[] gradient = new double[at.Values.Length];
        int last = layout.Points - 1;
        Members[member].Hold?.Retreat(at.Holds[member]!, layout.At(at.Values, last), costate, layout.At(gradient, last));

        var system = Members[member].System;
        var resident = observer is null ? system as IResidentSystem : null;
        resident?.Load(state, costate);
        for (int interval = layout.Intervals - 1; interval >= 0; interval--)
        {
            Cancellation.ThrowIfCancellationRequested();
            var gradientAtStart = layout.At(gradient, interval);
            var gradientAtEnd = layout.At(gradient, interval + layout.Lead);
            var controls = layout.Interval(at.Values, interval);
            if (resident is null)
            {
                system.Retreat(controls, state, costate, gradientAtStart, gradientAtEnd);
                observer?.Invoke(member, interval, state, costate);
            }
            else
            {
                resident.Retreat(controls, interval == 0, interval == layout.Intervals - 1, gradientAtStart, gradientAtEnd);
            }
        }

        return gradient;
    }

    private Evaluation Conclude(double[] values, Func<Complex[][]> propagate)
    {
        double[] penaltyGradient = new double[values.Length];
        double penalty = 0;
        double finalCost = 0;
        foreach (var each in penalties)
        {
            penalty += each.Evaluate(values, penaltyGradient);
        }

        if (!double.IsFinite(penalty))
        {
            return new Evaluation(values, 0, double.PositiveInfinity, penaltyGradient, [], []);
        }

        var states = propagate();
        var costates = new Complex[states.Length][];
        var holds = new HeldPath?[states.Length];
        if (Members[0].Hold is not null)
        {
            Cores.ForEach(
                holds.Length, member => holds[member] = Members[member].Hold?.Advance(states[member], layout.At(values, layout.Points - 1)));
        }

        for (int member = 0; member < states.Length; member++)
        {
            costates[member] = new Complex[states[member].Length];
            finalCost += (Members[member].Objective.Evaluate(states[member], costates[member]) + (holds[member]?.Cost ?? 0)) / states.Length;
        }

        return new Evaluation(values, finalCost, penalty, penaltyGradient, states, costates) { Holds = holds };
    }
}
