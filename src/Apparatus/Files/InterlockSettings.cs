namespace Bridge.Apparatus.Files;

/// <summary>An MQTT topic that must keep saying that it is safe to play.</summary>
/// <param name="Link">The broker, with the topic as the path.</param>
/// <param name="ClosedPayload">The one message that means closed. Any other means open.</param>
/// <param name="TimeoutS">The silence after which the interlock counts as open.</param>
internal sealed record InterlockSettings(Uri Link, string ClosedPayload, double TimeoutS);
