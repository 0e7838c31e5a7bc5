namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>The connector of a generator that the trigger line is plugged into.</summary>
internal enum TriggerCable
{
    /// <summary>The rear connector: the trigger input, which is also the trigger output.</summary>
    ExtTrig,

    /// <summary>The front panel's Sync output.</summary>
    Sync,

    /// <summary>Sync while a sequence is selected, and otherwise the rear connector. It suits programs written for either cable.</summary>
    AsNeeded,
}
