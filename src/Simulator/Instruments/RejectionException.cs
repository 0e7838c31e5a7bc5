namespace Bridge.Simulator.Instruments;

/// <summary>A command that the instrument refuses. The message is in the instrument's own words.</summary>
internal sealed class RejectionException(string message) : Exception(message);
