using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Systems;

namespace Bridge.Optimizer;

/// <summary>
/// A <see cref="GridEquation"/> and its first state, moved by Strang steps. Choose the step short enough for your problem.
/// </summary>
public sealed class GridSystem : IControlledSystem
{
    private readonly GridEquation _equation;
    private readonly SpectralAxis _axis;
    private readonly Complex[] _initial;
    private readonly int _steps;
    private readonly Column _potential;
    private readonly Column[] _shapes;
    private readonly Field _state;
    private readonly Field _costate;
    private (double Length, Field Half, Field Whole) _drifts;

    /// <summary>Copies the state.</summary>
    /// <param name="equation">The equation.</param>
    /// <param name="initial">ψ(0) on the equation's points. It will be normalised.</param>
    /// <param name="stepsPerInterval">The Strang steps in each interval of the controls.</param>
    public GridSystem(GridEquation equation, Complex[] initial, int stepsPerInterval = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Length, equation.Axis.Count);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(stepsPerInterval);
        _equation = equation;
        _axis = equation.Axis;
        _initial = SystemChecks.Normalized(initial);
        _steps = stepsPerInterval;
        _potential = _axis.Shape(equation.Potential);
        _shapes = [.. equation.ControlPotentials.Select(_axis.Shape)];
        _state = Field.Zero(_axis.Count);
        _costate = Field.Zero(_axis.Count);
    }

    /// <inheritdoc/>
    public Complex[] CreateInitialState() => [.. _initial];

    /// <inheritdoc/>
    public void Advance(ControlInterval interval, Span<Complex> state)
    {
        double dt = PrepareDrifts(interval, state.Length);
        _state.Load(state);
        _axis.Filter(_state, _drifts.Half);
        for (int step = 0; step < _steps; step++)
        {
            _axis.Kernels.Apply(_state, OwnKick(dt), _potential, _potential);
            for (int control = 0; control < _shapes.Length; control++)
            {
                var kick = new Kick(dt * interval.At(control, (step + 0.5) / _steps), 0);
                _axis.Kernels.Apply(_state, kick, _shapes[control], _potential);
            }

            _axis.Filter(_state, step + 1 < _steps ? _drifts.Whole : _drifts.Half);
        }

        _state.Store(state);
    }

    /// <inheritdoc/>
    public void Retreat(
        ControlInterval interval, Span<Complex> state, Span<Complex> costate, Span<double> gradientAtStart, Span<double> gradientAtEnd)
    {
        double dt = PrepareDrifts(interval, state.Length);
        _state.Load(state);
        _costate.Load(costate);
        DriftBack(_drifts.Half);
        for (int step = _steps - 1; step >= 0; step--)
        {
            double fraction = (step + 0.5) / _steps;
            for (int control = 0; control < _shapes.Length; control++)
            {
                // Kicks keep the density, so they commute, and can be undone in any order.
                var kick = new Kick(dt * interval.At(control, fraction), 0);
                double slope = dt * _axis.Kernels.Undo(_state, _costate, kick, _shapes[control], _potential).First;
                gradientAtStart[control] += (1 - fraction) * slope;
                gradientAtEnd[control] += fraction * slope;
            }

            _axis.Kernels.Undo(_state, _costate, OwnKick(dt), _potential, _potential);
            DriftBack(step > 0 ? _drifts.Whole : _drifts.Half);
        }

        _state.Store(state);
        _costate.Store(costate);
    }

    /// <inheritdoc/>
    public double Drive(int control, ControlInterval interval, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state) =>
        Amplitudes.Drive(costate, state, _shapes[control].Values);

    private Kick OwnKick(double dt) => new(dt, 0, Density: dt * _equation.Interaction / _axis.Spacing);

    private void DriftBack(in Field drift)
    {
        _axis.FilterBack(_state, drift);
        _axis.FilterBack(_costate, drift);
    }

    private double PrepareDrifts(ControlInterval interval, int stateLength)
    {
        SystemChecks.RequireControls(interval, _shapes.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(stateLength, _axis.Count);
        double dt = interval.Duration / _steps;
        if (dt != _drifts.Length || _drifts.Half.Length == 0)
        {
            Field Drift(double time) => _axis.Response(p => Complex.FromPolarCoordinates(1, -time * _equation.Kinetic * p * p));
            _drifts = (dt, Drift(dt / 2), Drift(dt));
        }

        return dt;
    }
}
