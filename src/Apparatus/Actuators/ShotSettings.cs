using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Actuators;

/// <summary>How a shot starts and ends.</summary>
internal sealed record ShotSettings
{
    /// <summary>The longest hold, return or release. It keeps every count of samples far from overflow.</summary>
    public const double LongestMs = 60_000;

    /// <summary>The lab's sequencer sends the edge. Otherwise one instrument is fired, and starts the other.</summary>
    public bool ExternalTrigger { get; init; }

    public bool RisingEdge { get; init; }

    public TriggerEdge Edge => RisingEdge ? TriggerEdge.Rising : TriggerEdge.Falling;

    public double TriggerTimeoutS { get; init; } = 60;

    public double HoldMs { get; init; }

    public ShotEnding End { get; init; }

    public double ReturnMs { get; init; } = 2;

    /// <summary>How long a release stays down on an instrument that cannot hold its last sample, and must come back.</summary>
    public double ReleaseMs { get; init; } = 20;

    public double HoldTimeoutS { get; init; } = 10;

    /// <summary>How long an instrument may fail to answer from arming on, before the shot is stopped.</summary>
    public double SilenceS { get; init; } = 1;
}
