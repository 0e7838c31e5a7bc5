using Bridge.Physics.Geometries;

namespace Bridge.Physics.Runs;

/// <summary>What to record of a run.</summary>
/// <param name="Advanced">Hears of each share of the run as it is done, and may throw to stop it.</param>
internal sealed record RunWatch(Action<double> Advanced)
{
    /// <summary>The pictures of the ramp.</summary>
    public int Frames { get; init; } = 50;

    /// <summary>A coarser grid on which to keep the phase, from the ramp's end on.</summary>
    public IGeometry? SampleOn { get; init; }

    /// <summary>A known error of the global phase at the ramp's end. It is taken off, since the paper's figure depends on that phase.</summary>
    public double CommonErrorRad { get; init; }

    /// <summary>For a run of which only the figures are wanted.</summary>
    public static RunWatch Silent(CancellationToken cancellation) => new(_ => cancellation.ThrowIfCancellationRequested()) { Frames = 1 };
}
