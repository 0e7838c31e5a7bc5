namespace Bridge.Optimizer.Solving;

/// <summary>A step of the polish, and the change of the gradient across it.</summary>
internal sealed record CurvaturePair(double[] Step, double[] GradientChange);

/// <summary>All that the next iteration depends on, so that a search resumed from it is the search that was broken off.</summary>
/// <param name="Values">The controls.</param>
/// <param name="History">The costs so far. The last is that of the values.</param>
internal sealed record SolverState(double[] Values, double[] History)
{
    /// <summary>The factor on every 1/λ.</summary>
    public double GainFactor { get; init; } = 1;

    /// <summary>The factor on the profile of σ.</summary>
    public double SigmaFactor { get; init; }

    /// <summary>The iteration at which the polish took over.</summary>
    public int? PolishStart { get; init; }

    /// <summary>What the polish has learnt, oldest first.</summary>
    public CurvaturePair[] Curvature { get; init; } = [];

    /// <summary>The polish's last step, and the gradient before it. It becomes curvature once the gradient after it is known.</summary>
    public CurvaturePair? OpenStep { get; init; }

    public int Iterations => History.Length - 1;

    /// <summary>The same controls and curvature, for a cost that is computed another way.</summary>
    public SolverState Restarted() => this with { History = [], OpenStep = null, PolishStart = PolishStart is null ? null : 0 };

    public SolverState MovedTo(Evaluation evaluation) => this with { Values = evaluation.Values, History = [.. History, evaluation.Cost] };
}
