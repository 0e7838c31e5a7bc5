namespace Bridge.Optimizer;

/// <summary>A function of time that the solver shapes.</summary>
/// <param name="guess">Its values to start from, one for each interval or knot (see <see cref="Interpolation"/>).</param>
public sealed class Control(IEnumerable<double> guess)
{
    /// <summary>Its values to start from.</summary>
    public IReadOnlyList<double> Guess { get; } = [.. guess];

    /// <summary>The lowest value of any iterate.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest value of any iterate.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>The paper's λ: an update is shape/λ × 2 Im⟨χ + ½σΔψ|∂H/∂u|ψ⟩.</summary>
    public double Lambda { get; init; } = 1;

    /// <summary>A weight on the update of each value, 1 if null. A value whose weight is 0 never changes.</summary>
    public IReadOnlyList<double>? UpdateShape { get; init; }

    /// <summary>The polish prefers changes that are smooth over this many intervals.</summary>
    internal double SmoothingIntervals { get; init; }

    /// <summary>
    /// Whether sweeps smooth the gradient too. Without it, a control whose fast part is far stiffer than its slow part barely moves.
    /// </summary>
    internal bool SmoothsSweeps { get; init; }

    internal double ShapeAt(int point) => UpdateShape?[point] ?? 1;
}
