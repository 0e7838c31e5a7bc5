namespace Bridge.Hil.Campaign;

/// <summary>What is done to a shot. The order matters to the ranges in <see cref="Fault"/>.</summary>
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
    AbortDuringTable,
    AllRepliesLost,
    SilentCable,
    UnpluggedPort,
    InstrumentRestart,
    AgentRestart,
    BrokerRestart,
    KilledGateway,
    Abort,
    OpenInterlock,
    SilentInterlock,
    StrayEdge,
    PanelChange,
    SecondGateway,
    VanishedClient,
    MissingTrigger,
    RepeatedRequests,
    ForbiddenWaveform,
}

/// <summary>How far the client has come.</summary>
internal enum Stage
{
    Upload,
    Arm,

    /// <summary>The shot is armed, and the client holds back the trigger until this stage's faults have struck.</summary>
    Wait,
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

    /// <summary>It strikes at the message that carries a table, whatever its number.</summary>
    public bool IsOnTable => Kind is FaultKind.DroppedEntry or FaultKind.AbortDuringTable;

    /// <summary>Something is switched, pulled out, pressed or killed.</summary>
    public bool IsOutage => Kind is >= FaultKind.AbortDuringTable and <= FaultKind.StrayEdge;

    /// <summary>The injector strikes it at a message. The others are the doing of the people at the bench, between requests.</summary>
    public bool IsInjected => Kind is > FaultKind.None and <= FaultKind.StrayEdge;

    public bool IsOnInterlock => Kind is FaultKind.OpenInterlock or FaultKind.SilentInterlock;

    /// <summary>Whether it may keep the gateway from one of the instruments, which no deadline can then be held to.</summary>
    public bool Hinders(bool coil) => Kind switch
    {
        FaultKind.BrokerRestart or FaultKind.KilledGateway => true,
        > FaultKind.None and <= FaultKind.AgentRestart => OnCoil == coil,
        _ => false,
    };

    public override string ToString() => $"{Kind} ({(OnCoil ? "coil" : "lattice")}, {Stage}, message {Message})";
}
