using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Solving;

/// <summary>
/// The backward pass of the costate, and the forward sweep in which each new control value acts before the next is chosen.
/// </summary>
/// <remarks>
/// ψ and χ are kept at a bounded number of stations, so memory does not grow with the number of steps. Where each interval is a
/// station and holds one value, the update is the paper's to the letter. Otherwise the old path's share of it is the exact gradient,
/// and the last station supplies only what the new path changes.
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
    private double[] _steps = [];
    private Evaluation? _old;

    public KrotovSweep(Evaluator evaluator, Evaluation first)
    {
        (_evaluator, _layout) = (evaluator, evaluator.Layout);
        long affordable = Math.Clamp(MaxKeptAmplitudes / (2 * first.States.Sum(state => (long)state.Length)), 8, MaxStations);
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

        // The share of each update that does not depend on the new path.
        double[] slopes = _isLiteral ? old.PenaltyGradient : _gradient;
        double[] smoothed = SmoothingMetric.Apply(_layout, slopes, Array.ConvertAll(_layout.Gains, gain => gain > 0));
        _steps = Reals.Tabulate(
            slopes.Length, i =>
                -(_layout.Controls[i % _layout.Count].SmoothsSweeps ? smoothed[i] : _layout.Gains[i] * slopes[i]) / _layout.IntervalLength);
    }

    /// <summary>Sweeps forward with this factor on 1/λ, and σ as a function of the time left.</summary>
    /// <returns>The new path, and the fall of the objectives that is certain if σ is large enough.</returns>
    [MethodImpl(Jit.Hot)]
    public (Evaluation Evaluation, double PromisedFall) Run(double gainFactor, Func<double, double> sigma)
    {
        var old = _old ?? throw new InvalidOperationException("The sweep has not been prepared.");
        double[] values = [.. old.Values], feedback = new double[_layout.Count];
        double dt = _layout.IntervalLength, promisedFall = 0;
        var states = _evaluator.InitialStates();
        for (int first = 0; first < _layout.Intervals; first += _stride)
        {
            int end = Math.Min(first + _stride, _layout.Intervals);
            ReadFeedback(first, old.Values, states, sigma((_layout.Intervals - first) * dt), feedback);
            for (int i = (first == 0 ? 0 : first + _layout.Lead) * _layout.Count; i < (end + _layout.Lead) * _layout.Count; i++)
            {
                values[i] = _layout.Clamp(i, values[i] + (gainFactor * (_steps[i] + (_layout.Gains[i] * feedback[i % _layout.Count]))));
                double drive = feedback[i % _layout.Count] + (_isLiteral ? 0 : (old.PenaltyGradient[i] - _gradient[i]) / dt);
                promisedFall += drive * (values[i] - old.Values[i]) * dt;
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
        double[] plain = Reals.Tabulate(update.Length, i => update[i] == 0 ? 0 : _layout.Gains[i] * _gradient[i]);
        double Roughness(double[] values, int control)
        {
            double[] own = ControlLayout.Extract(values, control, _layout.Count), changes = Reals.Difference(own[1..], own[..^1]);
            return Reals.Dot(changes, changes) / Reals.Dot(own, own);
        }

        return Enumerable.Range(0, _layout.Count)
            .Any(control => Roughness(update, control) > SmoothEnough + (2 * Roughness(plain, control)));
    }

    /// <summary>2 Im⟨χ + ½σΔψ|∂H/∂u|ψ⟩, less its value on the old path where the gradient stands in for that.</summary>
    [MethodImpl(Jit.Hot)]
    private void ReadFeedback(int index, double[] oldValues, Complex[][] states, double sigma, double[] feedback)
    {
        var interval = _layout.Interval(oldValues, index);
        Array.Clear(feedback);
        for (int member = 0; member < states.Length; member++)
        {
            var (system, station) = (_evaluator.Members[member].System, _stations[member][index / _stride]);
            for (int control = 0; control < feedback.Length; control++)
            {
                // ⟨ψ|∂H/∂u|ψ⟩ is real, so only the old path's half of Δψ counts.
                double drive = system.Drive(control, interval, station.Costate, states[member]);
                drive -= sigma == 0 ? 0 : sigma / 2 * system.Drive(control, interval, station.State, states[member]);
                drive -= _isLiteral ? 0 : system.Drive(control, interval, station.Costate, station.State);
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
