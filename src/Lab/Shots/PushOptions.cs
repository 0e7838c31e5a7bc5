using Bridge.Apparatus;
using Bridge.Physics;

namespace Bridge.Lab;

/// <summary>How to play one shot. What is null comes from the gateway's apparatus file.</summary>
public sealed class PushOptions
{
    /// <summary>Gives trap_hz and depth_er where the waveform does not.</summary>
    public Experiment? Experiment { get; init; }

    /// <summary>A note for the journal. By default the waveform file's name.</summary>
    public string? Label { get; init; }

    /// <summary>What follows the hold.</summary>
    public ShotEnding? End { get; init; }

    /// <summary>How long the last row is held before the ending.</summary>
    public double? HoldMs { get; init; }

    /// <summary>Only asks for the margin to each limit, and plays nothing.</summary>
    public bool Check { get; init; }

    /// <summary>Queues for the gateway if another client holds it.</summary>
    public bool Wait { get; init; }
}
