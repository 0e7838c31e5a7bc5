using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Solving;

/// <summary>
/// The backward pass of the costate, and the forward sweep in which each new control value acts before the next is chosen.
/// </summary>
/// <remarks>
/// With ψ₀ and χ on the old path, ψ on the new one, Δψ = ψ − ψ₀ and D(a, b) = 2 Im⟨a|∂H/∂u|b⟩, the update of Sklarz and Tannor is
/// <code>Δu = (shape/λ) D(χ + ½σΔψ, ψ) = (shape/λ) [D(χ, ψ) − ½σ D(ψ₀, ψ)]</code>
/// because D(ψ, ψ) = 0. ψ₀ and χ are kept at a bounded number of stations, so memory does not grow with the number of steps.
/// Where each interval is a station and holds one value, that formula is used to the letter. Otherwise its share D(χ, ψ₀), which
/// belongs to the old path, is replaced by the exact −(∂J/∂u)/dt, and the last station supplies only what the new path changes:
/// <code>Δu = (shape/λ) [−(∂J/∂u)/dt + feedback],      feedback = D(χ, ψ) − ½σ D(ψ₀, ψ) − D(χ, ψ₀)</code>
/// </remarks>
internal sealed class KrotovSweep
{
    private const int MaxStations = 1024;
    private const long MaxKeptAmplitudes = 4_000_000;

    /// <summary>Members share the cores within a sweep only from this many amplitudes per station and member.</summary>
    private const int ParallelAmplitudes = 512;

    /// <summary>The roughness of a wave that is about 60 intervals long.</summary>
    private const double SmoothEnough = 0.01;

    private readonly Evaluator _evaluator;
    private readonly ControlLayout _layout;
    private readonly int _stride;
    private readonly bool _isLiteral;
    private readonly Station[][] _stations;
    private double[] _gradient = [];

    /// <summary>The share of each update that does not depend on the new path.</summary>
    private double[] _oldPathUpdates = [];
    private Evaluation? _old;

    public KrotovSweep(Evaluator evaluator, Evaluation first)
    {
        _evaluator = evaluator;
        _layout = evaluator.Layout;
        long amplitudesPerStation = 2 * first.States.Sum(state => (long)state.Length);
        long affordable = Math.Clamp(MaxKeptAmplitudes / amplitudesPerStation, 8, MaxStations);
        _stride = (int)((_layout.Intervals + affordable - 1) / affordable);
        _isLiteral = _stride == 1 && _layout.Lead == 0;
        int count = (_layout.Intervals + _stride - 1) / _stride;
        _stations = [.. first.States.Select(state => Enumerable.Range(0, count).Select(_ => new Station(state.Length)).ToArray())];
    }

    /// <summary>Takes the costate back along the path that the sweeps will start from.</summary>
    public void Prepare(Evaluation old)
    {
        _old = old;
        _gradient = _evaluator.Gradient(old, (member, interval, state, costate) =>
        {
            if (interval % _stride == 0)
            {
                state.CopyTo(_stations[member][interval / _stride].State, 0);
                costate.CopyTo(_stations[member][interval / _stride].Costate, 0);
            }
        });

        double[] slopes = _isLiteral ? old.PenaltyGradient : _gradient;
        double[] smoothed = SmoothingMetric.Apply(_layout, slopes, Array.ConvertAll(_layout.Gains, gain => gain > 0));
        _oldPathUpdates = Reals.Tabulate(slopes.Length, i =>
        {
            double ascent = _layout.ControlAt(i).SmoothsSweeps ? smoothed[i] : _layout.Gains[i] * slopes[i];
            return -ascent / _layout.IntervalLength;
        });
    }

    /// <summary>Sweeps forward with this factor on 1/λ, and σ as a function of the time left.</summary>
    /// <returns>The new path, and the fall of the objectives that is certain if σ is large enough.</returns>
    [MethodImpl(Jit.Hot)]
    public (Evaluation Evaluation, double PromisedFall) Run(double gainFactor, Func<double, double> sigma)
    {
        var old = _old ?? throw new InvalidOperationException("The sweep has not been prepared.");
        double[] values = [.. old.Values];
        double[] feedback = new double[_layout.Count];
        double dt = _layout.IntervalLength;
        double promisedFall = 0;
        var states = _evaluator.InitialStates();
        for (int first = 0; first < _layout.Intervals; first += _stride)
        {
            int end = Math.Min(first + _stride, _layout.Intervals);
            double timeLeft = (_layout.Intervals - first) * dt;
            ReadFeedback(first, old.Values, states, sigma(timeLeft), feedback);

            // A knot that ends the last stretch has already acted, so it stays as it is.
            int firstPoint = first == 0 ? 0 : first + _layout.Lead;
            for (int point = firstPoint; point < end + _layout.Lead; point++)
            {
                for (int control = 0; control < feedback.Length; control++)
                {
                    int i = _layout.IndexOf(point, control);
                    double update = gainFactor * (_oldPathUpdates[i] + (_layout.Gains[i] * feedback[control]));
                    values[i] = _layout.Clamp(i, values[i] + update);

                    // The objectives fall by ∫ D Δu dt, which leaves out the penalties.
                    double oldPathDrive = _isLiteral ? 0 : (old.PenaltyGradient[i] - _gradient[i]) / dt;
                    promisedFall += (feedback[control] + oldPathDrive) * (values[i] - old.Values[i]) * dt;
                }
            }

            AdvanceAll(values, first, end, states);
        }

        return (_evaluator.Evaluate(values, states), promisedFall);
    }

    /// <summary>
    /// Whether an update zigzags far more than the gradient does. The new path answers each value one interval late,
    /// so too high a gain makes the sweep oscillate. That can still lower the cost, but leaves a control that nothing could play.
    /// </summary>
    public bool Chatters(Evaluation trial)
    {
        double[] update = Reals.Difference(trial.Values, _old!.Values);
        double[] gradientStep = Reals.Tabulate(update.Length, i => update[i] == 0 ? 0 : _layout.Gains[i] * _gradient[i]);
        return Enumerable.Range(0, _layout.Count)
            .Any(control => Roughness(update, control) > SmoothEnough + (2 * Roughness(gradientStep, control)));
    }

    /// <summary>Σ(u_(j+1) − u_j)²/Σu_j².</summary>
    private double Roughness(double[] values, int control)
    {
        double[] own = _layout.ColumnOf(values, control).ToArray();
        double[] changes = Reals.Difference(own[1..], own[..^1]);
        return Reals.Dot(changes, changes) / Reals.Dot(own, own);
    }

    /// <summary>The share of each control's drive that depends on the new path, as a mean over the members.</summary>
    [MethodImpl(Jit.Hot)]
    private void ReadFeedback(int index, double[] oldValues, Complex[][] states, double sigma, double[] feedback)
    {
        var interval = _layout.Interval(oldValues, index);
        Array.Clear(feedback);
        for (int member = 0; member < states.Length; member++)
        {
            var system = _evaluator.Members[member].System;
            var station = _stations[member][index / _stride];
            for (int control = 0; control < feedback.Length; control++)
            {
                double drive = system.Drive(control, interval, station.Costate, states[member]);
                if (sigma != 0)
                {
                    drive -= sigma / 2 * system.Drive(control, interval, station.State, states[member]);
                }

                if (!_isLiteral)
                {
                    drive -= system.Drive(control, interval, station.Costate, station.State);
                }

                feedback[control] += drive / states.Length;
            }
        }
    }

    private void AdvanceAll(double[] values, int first, int end, Complex[][] states)
    {
        if ((long)states[0].Length * _stride >= ParallelAmplitudes)
        {
            Cores.ForEach(states.Length, member => _evaluator.Advance(member, values, first, end, states[member]));
            return;
        }

        for (int member = 0; member < states.Length; member++)
        {
            _evaluator.Advance(member, values, first, end, states[member]);
        }
    }

    private sealed class Station(int length)
    {
        public Complex[] State { get; } = new Complex[length];

        public Complex[] Costate { get; } = new Complex[length];
    }
}
