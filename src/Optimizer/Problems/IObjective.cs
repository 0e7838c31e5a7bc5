using System.Numerics;

namespace Bridge.Optimizer;

/// <summary>A cost J of the final state.</summary>
public interface IObjective
{
    /// <summary>Returns J, and adds χ(T) = −∂J/∂ψ* to the costate.</summary>
    /// <param name="state">ψ(T).</param>
    /// <param name="costate">As long as the state.</param>
    double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate);
}
