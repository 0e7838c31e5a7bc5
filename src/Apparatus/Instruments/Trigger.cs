namespace Bridge.Apparatus.Instruments;

/// <summary>What starts an armed table.</summary>
/// <param name="Source">A command, or the trigger input.</param>
/// <param name="Edge">The edge that the input waits for or, with a software trigger, that the trigger output sends.</param>
internal readonly record struct Trigger(TriggerSource Source, TriggerEdge Edge);

internal enum TriggerSource
{
    External,
    Software,
}

internal enum TriggerEdge
{
    Rising,
    Falling,
}
