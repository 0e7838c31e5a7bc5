namespace Bridge.Hil.Campaign;

/// <summary>What is done to a shot.</summary>
internal enum FaultKind
{
    None,
    LostReply,
    LateReply,
    SplitReply,
    GarbledReply,
    DoubledReply,
    LostMqttMessage,
    LateMqttMessage,
    GarbledMqttReply,
    DoubledMqttMessages,
    DroppedEntry,
    UnpluggedPort,
    InstrumentRestart,
    AgentRestart,
    BrokerRestart,
    KilledGateway,
    VanishedClient,
    MissingTrigger,
    Abort,
    RepeatedRequests,
    ForbiddenWaveform,
}

/// <summary>The request that the client has last sent.</summary>
internal enum Stage
{
    Upload,
    Arm,
    Fire,
}

/// <summary>A fault, and its moment: the so-manyth message to one instrument in one stage.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="OnCoil">Whether to the coil's instrument, or to the lattice's.</param>
/// <param name="Stage">In which stage.</param>
/// <param name="Message">After how many of its messages.</param>
/// <param name="Detail">A random number for whatever else the fault must choose.</param>
internal sealed record Fault(FaultKind Kind, bool OnCoil, Stage Stage, int Message, int Detail)
{
    public bool IsOnBroker => Kind is >= FaultKind.LostMqttMessage and <= FaultKind.DoubledMqttMessages;

    public bool IsOnReply => Kind is >= FaultKind.LostReply and <= FaultKind.DoubledReply;

    /// <summary>Something is switched off, pulled out or killed.</summary>
    public bool IsOutage => Kind is (>= FaultKind.UnpluggedPort and <= FaultKind.KilledGateway) or FaultKind.Abort;

    public override string ToString() => $"{Kind} ({(OnCoil ? "coil" : "lattice")}, {Stage}, message {Message})";
}

/// <summary>A safeguard that the campaign takes away from outside, to show that it would notice the loss.</summary>
internal enum Sabotage
{
    None,

    /// <summary>Gateway and agents are given limits that nothing reaches.</summary>
    NoLimitCheck,

    /// <summary>The gateway's instruments claim to have verified their tables, without asking.</summary>
    NoReadBack,

    /// <summary>The gateway sees every request under a new id.</summary>
    NoDuplicateCheck,
}
