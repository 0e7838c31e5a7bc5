namespace Bridge.Optimizer;

/// <summary>The term ½⟨Δψ|σ(t)|Δψ⟩ by which Krotov's method keeps a nonlinear problem's cost from rising.</summary>
public sealed class SecondOrder
{
    private readonly double _alpha;
    private readonly double _beta;
    private readonly double _gamma;

    private SecondOrder(double alpha, double beta, double gamma)
    {
        _alpha = alpha;
        _beta = beta;
        _gamma = gamma;
    }

    /// <summary>σ = 0, which is enough for a linear equation with a projector.</summary>
    public static SecondOrder None { get; } = new(0, 0, 0);

    /// <summary>A σ that is constant in time, and after each sweep is set to what that sweep would have needed.</summary>
    public static SecondOrder Adaptive { get; } = new(0, -1, 0);

    /// <summary>The paper's σ(t) = α(exp(γ(T − t)) − 1) + β. When the solver adapts, it doubles σ after a sweep that failed.</summary>
    /// <param name="alpha">α ≤ 0.</param>
    /// <param name="beta">β ≤ 0.</param>
    /// <param name="gamma">γ ≥ 0, per unit of time.</param>
    public static SecondOrder Paper(double alpha, double beta, double gamma) =>
        alpha <= 0 && beta <= 0 && gamma >= 0 && double.IsFinite(alpha + beta + gamma)
            ? new SecondOrder(alpha, beta, gamma)
            : throw new ArgumentException("σ needs finite α ≤ 0, β ≤ 0 and γ ≥ 0.");

    internal double Profile(double timeLeft) => (_alpha * (Math.Exp(_gamma * timeLeft) - 1)) + _beta;
}
