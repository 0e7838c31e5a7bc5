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
    string Model, string Terminator, string IdentityQuery, Regex AnyIdentity, Regex RightIdentity, int MaxBlockBytes);
