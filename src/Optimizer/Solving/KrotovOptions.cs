namespace Bridge.Optimizer;

/// <summary>How to solve, and when to stop.</summary>
public sealed class KrotovOptions
{
    /// <summary>The most accepted iterations, counting those before a resumption.</summary>
    public int MaxIterations { get; init; } = 500;

    /// <summary>Stop at or below this cost.</summary>
    public double TargetCost { get; init; } = double.NegativeInfinity;

    /// <summary>Stop when the last <see cref="Patience"/> iterations together gained less than this share of the cost.</summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>How many iterations <see cref="Tolerance"/> looks back.</summary>
    public int Patience { get; init; } = 10;

    /// <summary>
    /// Whether to add the fluence ∫ λu²/(2 shape) dt to the cost, so that a sweep gives the new field outright.
    /// Otherwise a sweep gives a step from the last field. The paper has both.
    /// </summary>
    public bool PenalizeFluence { get; init; }

    /// <summary>The choice of σ.</summary>
    public SecondOrder SecondOrder { get; init; } = SecondOrder.Adaptive;

    /// <summary>
    /// Whether to adapt λ and repeat a sweep that failed, so that the cost never rises. Without it, every sweep is taken.
    /// </summary>
    public bool Adapt { get; init; } = true;

    /// <summary>Whether a bounded quasi-Newton method takes over, on the same gradient, once Krotov's has slowed down.</summary>
    public bool Polish { get; init; }

    /// <summary>An earlier result of the same problem to go on from. The path is the one that an unbroken run takes.</summary>
    public KrotovResult? ResumeFrom { get; init; }

    /// <summary>Called with the result so far after each accepted iteration.</summary>
    public Action<KrotovResult>? OnIteration { get; init; }

    /// <summary>A gain below this counts as none, however small the cost.</summary>
    internal double LeastGain { get; init; }
}
