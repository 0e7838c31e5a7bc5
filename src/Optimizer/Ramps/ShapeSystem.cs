using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Model;
using Bridge.Physics.Scaling;

namespace Bridge.Optimizer.Ramps;

/// <summary>The scaling equations as a system to steer, and the variance of their phase as its objective.</summary>
/// <param name="equations">The cloud.</param>
/// <param name="steps">The steps in an interval.</param>
/// <param name="ofSites">Whether only the sites' mean phases count.</param>
internal sealed class ShapeSystem(ScalingEquations equations, int steps, bool ofSites) : IControlledSystem, IObjective
{
    private const int Trap = (int)RampControl.Trap;
    private const int Lattice = (int)RampControl.Lattice;

    public Complex[] CreateInitialState() => equations.AtRest();

    [MethodImpl(Jit.Hot)]
    public void Advance(ControlInterval interval, Span<Complex> state)
    {
        for (int step = 0; step < steps; step++)
        {
            double middle = (step + 0.5) / steps;
            equations.Advance(state, interval.At(Trap, middle), interval.At(Lattice, middle), interval.Duration / steps);
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Retreat(
        ControlInterval interval, Span<Complex> state, Span<Complex> costate, Span<double> gradientAtStart, Span<double> gradientAtEnd)
    {
        for (int step = steps - 1; step >= 0; step--)
        {
            double middle = (step + 0.5) / steps;
            var (byTrap, byLattice) = equations.Retreat(
                state, costate, interval.At(Trap, middle), interval.At(Lattice, middle), interval.Duration / steps);
            gradientAtStart[Trap] += (1 - middle) * byTrap;
            gradientAtEnd[Trap] += middle * byTrap;
            gradientAtStart[Lattice] += (1 - middle) * byLattice;
            gradientAtEnd[Lattice] += middle * byLattice;
        }
    }

    /// <summary>These equations have no Hamiltonian to ask, so a sweep follows the old path's gradient alone.</summary>
    public double Drive(int control, ControlInterval interval, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state) => 0;

    public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate) => equations.Variance(state, ofSites, costate);
}
