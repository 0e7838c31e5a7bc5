using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Systems;
using Bridge.Physics.Propagation;

namespace Bridge.Optimizer;

/// <summary>iψ′ = (−c ∂² + W(x) + Σ u Wᵤ(x) + U|ψ|²)ψ on equally spaced points with periodic ends. With U = 0 it is linear.</summary>
public sealed class GridEquation
{
    /// <summary>An equation with no potential, no controls and no interaction yet.</summary>
    /// <param name="points">A number with no prime factor above 5. Multiples of 64 are fastest.</param>
    /// <param name="length">The length of the box, which is centred on x = 0.</param>
    /// <exception cref="ArgumentException">The points or the length cannot be used.</exception>
    public GridEquation(int points, double length) => Axis = points >= 2 && Fft.Supports(points) && length > 0 && double.IsFinite(length)
        ? new PeriodicAxis(points, length)
        : throw new ArgumentException(
            $"A grid needs a positive length, and points with no prime factor above 5, such as {Fft.NextLength(points, 2)}.");

    /// <summary>c, which is ħ/2m.</summary>
    public double Kinetic { get; init; } = 0.5;

    /// <summary>U. It is negative for attraction.</summary>
    public double Interaction { get; init; }

    /// <summary>W(x).</summary>
    public Func<double, double> Potential { get; init; } = _ => 0;

    /// <summary>Wᵤ(x) of each control.</summary>
    public IReadOnlyList<Func<double, double>> ControlPotentials { get; init; } = [];

    internal SpectralAxis Axis { get; }

    /// <summary>Returns x of each amplitude of a state.</summary>
    public double[] Positions() => Reals.Tabulate(Axis.Count, Axis.PositionAt);

    /// <summary>Returns the normalised state of a wave function.</summary>
    /// <param name="waveFunction">ψ(x), to any scale.</param>
    public Complex[] Sample(Func<double, Complex> waveFunction) => SystemChecks.Normalized([.. Positions().Select(waveFunction)]);

    /// <summary>Finds the state of least energy with every control at 0.</summary>
    public (Complex[] State, double Energy, double ChemicalPotential) FindGroundState()
    {
        double[] potential = [.. Positions().Select(Potential)];
        double floor = potential.Min();
        double range = potential.Average() - floor + 1;

        // The slight bump lets an attractive cloud leave the uniform state.
        double[] guess = Reals.Tabulate(
            Axis.Count, i => Math.Exp(-4 * (potential[i] - floor) / range) * (2 + double.CosPi(2 * Axis.PositionAt(i) / Axis.Length)));
        var ground = new GroundStateSearch(Axis, [], Kinetic, potential, [Interaction / Axis.Spacing]).Descend(guess);
        return (ground.Amplitudes, ground.Energy, ground.ChemicalPotential);
    }
}
