using Bridge.Apparatus;

namespace Bridge.Lab;

/// <summary>How to optimise, besides what the experiment file says.</summary>
public sealed class OptimizeOptions
{
    /// <summary>Keeps the ramp to what this apparatus can play.</summary>
    public ApparatusSettings? Apparatus { get; init; }

    /// <summary>Stops at this many iterations, counting those before a resumption.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>Uses Krotov's method alone.</summary>
    public bool NoPolish { get; init; }

    /// <summary>A folder that keeps a checkpoint until a finished search is saved. Null keeps none.</summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Goes on from the checkpoint in that folder.</summary>
    public bool Resume { get; init; }
}
