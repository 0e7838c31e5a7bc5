using System.Numerics;

namespace Bridge.Optimizer;

/// <summary>
/// A quantum system that the controls steer. Its motion must be reversible: the solver recomputes paths rather than store them.
/// A state is a vector of amplitudes whose squares sum to 1. One instance is never called by two threads at once.
/// </summary>
public interface IControlledSystem
{
    /// <summary>Returns a new copy of the state at time 0.</summary>
    Complex[] CreateInitialState();

    /// <summary>Moves the state from the start of an interval to its end.</summary>
    /// <param name="interval">The interval and its controls.</param>
    /// <param name="state">ψ, changed in place.</param>
    void Advance(ControlInterval interval, Span<Complex> state);

    /// <summary>Moves the state and the costate χ = −∂J/∂ψ* from the end of an interval back to its start.</summary>
    /// <param name="interval">The interval and its controls.</param>
    /// <param name="state">ψ, changed in place.</param>
    /// <param name="costate">χ, changed in place.</param>
    /// <param name="gradientAtStart">Add here the derivative of J by each of <see cref="ControlInterval.AtStart"/>.</param>
    /// <param name="gradientAtEnd">Add here the derivative of J by each of <see cref="ControlInterval.AtEnd"/>.</param>
    void Retreat(
        ControlInterval interval, Span<Complex> state, Span<Complex> costate, Span<double> gradientAtStart, Span<double> gradientAtEnd);

    /// <summary>Returns 2 Im⟨χ|∂H/∂u|ψ⟩ at the start of an interval: how fast raising the control u lowers J.</summary>
    /// <param name="control">The index of u.</param>
    /// <param name="interval">The interval and its controls.</param>
    /// <param name="costate">χ.</param>
    /// <param name="state">ψ.</param>
    double Drive(int control, ControlInterval interval, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state);
}
