using Bridge.Optimizer.Limits;

namespace Bridge.Optimizer.Ramps;

/// <summary>What a search may be told besides the experiment.</summary>
internal sealed record RampOptions
{
    public Hardware? Hardware { get; init; }

    public RampCheckpoint? ResumeFrom { get; init; }

    public Action<RampCheckpoint>? OnIteration { get; init; }

    /// <summary>Hears of the closing simulation.</summary>
    public IProgress<double>? Verifying { get; init; }
}
