using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>A state with its mean vertical momentum taken out. A cloud that moves as a whole is as flat as it was at rest.</summary>
internal sealed class RestFrame
{
    private readonly IGeometry _geometry;

    /// <summary>The momentum operator applied to the state that was given. Empty where the cloud cannot move up or down.</summary>
    private readonly Complex[] _applied = [];

    /// <param name="geometry">The grid.</param>
    /// <param name="state">Any amplitudes beyond the grid's are left out.</param>
    public RestFrame(IGeometry geometry, ReadOnlySpan<Complex> state)
    {
        _geometry = geometry;
        State = [.. state[..geometry.Count]];
        if (geometry.VerticalMomentum is { } momentum)
        {
            var rows = Field.Rows(geometry.Rows.Count, geometry.Axis.Count);
            Field.LoadRows(rows, State);
            momentum(rows, isAdjoint: false, ..);
            _applied = new Complex[State.Length];
            Field.StoreRows(rows, _applied);
            Momentum = Amplitudes.Overlap(State, _applied).Real;
            Boost(State, -Momentum);
        }
    }

    public Complex[] State { get; }

    public double Momentum { get; }

    /// <summary>Adds the costate of a cost of <see cref="State"/> to that of the state that was given.</summary>
    /// <remarks>
    /// With φ = exp(−ipz)ψ and p = ⟨ψ|P|ψ⟩, the cost changes with p by ∂J/∂p = −2 Σ z Im(χ* φ).
    /// So the costate of ψ is exp(ipz)χ − (∂J/∂p) Pψ.
    /// </remarks>
    /// <param name="atRest">χ. It is used up.</param>
    /// <param name="costate">Where to add it.</param>
    [MethodImpl(Jit.Hot)]
    public void AddCostate(Complex[] atRest, Span<Complex> costate)
    {
        double byMomentum = 0;
        for (int point = 0; point < _applied.Length; point++)
        {
            byMomentum -= 2 * _geometry.Rows[point / _geometry.Axis.Count].Z * (Complex.Conjugate(atRest[point]) * State[point]).Imaginary;
        }

        Boost(atRest, Momentum);
        for (int point = 0; point < atRest.Length; point++)
        {
            costate[point] += _applied.Length == 0 ? atRest[point] : atRest[point] - (byMomentum * _applied[point]);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Boost(Complex[] values, double momentum)
    {
        for (int row = 0; momentum != 0 && row < _geometry.Rows.Count; row++)
        {
            var turn = Complex.FromPolarCoordinates(1, momentum * _geometry.Rows[row].Z);
            foreach (ref var value in values.AsSpan(row * _geometry.Axis.Count, _geometry.Axis.Count))
            {
                value *= turn;
            }
        }
    }
}
