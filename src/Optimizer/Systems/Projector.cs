using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer;

/// <summary>The paper's projector objective, J = 1 − ⟨ψ|P|ψ⟩. For one target that is 1 − |⟨target|ψ⟩|².</summary>
public sealed class Projector : IObjective
{
    private readonly List<Complex[]> _basis = [];

    /// <summary>Projects onto the span of the targets, which need be neither normalised nor orthogonal.</summary>
    /// <param name="targets">At least one state.</param>
    /// <exception cref="ArgumentException">There is none, their lengths differ, or one is zero or lies in the span of the
    /// others.</exception>
    public Projector(params IEnumerable<Complex[]> targets)
    {
        foreach (var target in targets)
        {
            Complex[] rest = [.. target];
            AddProjection(rest, target, -1);
            double norm = Math.Sqrt(Amplitudes.Overlap(rest, rest).Real);
            _basis.Add(norm > 1e-8 * Math.Sqrt(Amplitudes.Overlap(target, target).Real)
                ? Array.ConvertAll(rest, value => value / norm)
                : throw new ArgumentException("A target is zero, is not finite, or lies in the span of those before it.", nameof(targets)));
        }

        if (_basis.Count == 0)
        {
            throw new ArgumentException("A projector needs at least one target.", nameof(targets));
        }
    }

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate) => 1 - AddProjection(costate, state, 1);

    private double AddProjection(Span<Complex> target, ReadOnlySpan<Complex> state, double sign)
    {
        double population = 0;
        foreach (var basisState in _basis)
        {
            if (basisState.Length != state.Length)
            {
                throw new ArgumentException($"A state has {state.Length} amplitudes, and the target {basisState.Length}.", nameof(state));
            }

            var overlap = Amplitudes.Overlap(basisState, state);
            population += Amplitudes.Norm(overlap);
            for (int i = 0; i < state.Length; i++)
            {
                target[i] += sign * overlap * basisState[i];
            }
        }

        return population;
    }
}
