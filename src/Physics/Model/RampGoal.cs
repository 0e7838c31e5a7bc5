namespace Bridge.Physics.Model;

/// <summary>What an optimisation minimises.</summary>
internal enum ObjectiveKind
{
    FlatPhase,
    CosVariance,
    TargetState,
    FlatSites,
}

/// <summary>What an experiment file asks of the optimiser.</summary>
internal sealed record RampGoal
{
    public const string AutoGuess = "auto";
    public const string ConstantGuess = "constant";

    public bool ShapesTrap { get; init; } = true;

    public bool ShapesLattice { get; init; } = true;

    public ObjectiveKind Objective { get; init; }

    /// <summary>One of the two named guesses, or the path of a waveform file.</summary>
    public string Guess { get; init; } = AutoGuess;

    public double TrapMin { get; init; }

    public double TrapMax { get; init; } = 3;

    /// <summary>The most iterations of all stages together, or null for the optimiser's own choice.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>Whether a quasi-Newton method may finish what Krotov's began.</summary>
    public bool Polish { get; init; } = true;

    /// <summary>The errors that the ramp should bear, each in both directions.</summary>
    public Deviation Robustness { get; init; } = new();
}
