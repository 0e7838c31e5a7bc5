namespace Bridge.DeviceGateway.Errors;

/// <summary>An instrument, or the link to it, failed.</summary>
internal sealed class InstrumentException(InstrumentFault fault, string message, Exception? innerException = null)
    : DeviceException(message, innerException)
{
    public InstrumentFault Fault { get; } = fault;
}

internal enum InstrumentFault
{
    /// <summary>The link could not be opened, or broke.</summary>
    Link,

    /// <summary>No reply came in time. The command may have taken effect.</summary>
    Timeout,

    /// <summary>The reply made no sense. The command may have taken effect.</summary>
    Garbled,

    /// <summary>The instrument, its driver or its agent said no.</summary>
    Refused,

    /// <summary>What was read back is not what was sent.</summary>
    Mismatch,

    /// <summary>Another program holds the instrument, and the message names it. Nothing was changed.</summary>
    Taken,
}
