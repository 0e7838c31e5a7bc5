namespace Bridge.Lab;

/// <summary>How to simulate.</summary>
public sealed class SimulateOptions
{
    /// <summary>The ramp. Without it: a constant trap and a sin² rise.</summary>
    public WaveformSource? Waveform { get; init; }

    /// <summary>With <see cref="Steps"/>: one Strang run on exactly this many points, in place of converged figures.</summary>
    public int? Points { get; init; }

    /// <summary>With <see cref="Points"/>: its time steps.</summary>
    public int? Steps { get; init; }
}
