using Bridge.Waveforms;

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

    /// <summary>The path of the guess, or null for a named one.</summary>
    public string? GuessFile => Guess is AutoGuess or ConstantGuess ? null : Guess;

    /// <summary>What <see cref="GuessFile"/> held, once it has been read.</summary>
    public Waveform? GuessWaveform { get; init; }

    public double TrapMin { get; init; }

    public double TrapMax { get; init; } = 3;

    /// <summary>The most that the cloud may swing after the ramp.</summary>
    public double? SloshUm { get; init; }

    /// <summary>The fastest that the depth may change.</summary>
    public double? LatticeErPerMs { get; init; }

    /// <summary>The most iterations of all stages together, or null for the optimiser's own choice.</summary>
    public int? MaxIterations { get; init; }

    public int IterationLimit => MaxIterations ?? 3000;

    /// <summary>Whether a quasi-Newton method may finish what Krotov's began.</summary>
    public bool Polish { get; init; } = true;

    /// <summary>The errors that the ramp should bear, each in both directions.</summary>
    public Deviation Robustness { get; init; } = new();

    /// <summary>Whether the objective is a spread, which the lowest band is enough to express.</summary>
    public bool WantsFlatness => Objective is ObjectiveKind.FlatPhase or ObjectiveKind.FlatSites;

    public bool Shapes(RampControl control) => control == RampControl.Trap ? ShapesTrap : ShapesLattice;

    /// <summary>The values that a control may take while it is shaped.</summary>
    public (double Min, double Max) BoundsOf(RampControl control) => control == RampControl.Trap ? (TrapMin, TrapMax) : (0, 1);
}
