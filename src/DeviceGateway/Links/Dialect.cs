using System.Text.RegularExpressions;

namespace Bridge.DeviceGateway.Links;

/// <summary>What a <see cref="CommandChannel"/> must know of an instrument's protocol.</summary>
/// <param name="Model">What messages call the instrument.</param>
/// <param name="Terminator">Ends each line, both ways.</param>
/// <param name="IdentityQuery">A harmless query, answered in every state.</param>
/// <param name="AnyIdentity">Matches the answer to that query, and to no other.</param>
/// <param name="RightIdentity">Matches the answer of the models that the driver is for.</param>
/// <param name="MaxBlockBytes">The most binary data that the instrument could be left waiting for.</param>
internal sealed record Dialect(
    string Model, string Terminator, string IdentityQuery, Regex AnyIdentity, Regex RightIdentity, int MaxBlockBytes)
{
    /// <summary>What to check when something else answers.</summary>
    public string Remedy { get; init; } = "Check driver and link.";

    /// <summary>A reply that comes with no terminator.</summary>
    public string? BareReply { get; init; }

    /// <summary>How long the instrument needs before a binary block's header, after it, and after the data.</summary>
    public TimeSpan BlockPause { get; init; }

    /// <summary>The instrument's own lock against other computers, where it has one.</summary>
    public InstrumentLock? Lock { get; init; }
}

/// <summary>A lock that an instrument gives to one computer at a time, until the connection ends.</summary>
/// <param name="Request">The query that asks for it. Its holder may ask again.</param>
/// <param name="Granted">Matches the answer that grants it.</param>
/// <param name="Denied">Matches the answer that denies it, with the holder's name as its first group.</param>
/// <param name="ErrorQuery">Takes the oldest error from the instrument's queue.</param>
/// <param name="AnyError">Matches its answer unless the queue is empty.</param>
/// <param name="NotKnown">Matches the error for a query that the firmware does not have.</param>
internal sealed record InstrumentLock(string Request, Regex Granted, Regex Denied, string ErrorQuery, Regex AnyError, Regex NotKnown);
