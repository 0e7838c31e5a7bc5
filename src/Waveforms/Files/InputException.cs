namespace Bridge.Waveforms;

/// <summary>Input that is refused. The message names the file, the place, the cause and the remedy.</summary>
/// <param name="message">What to tell the user.</param>
/// <param name="innerException">The failure that revealed it, if any.</param>
public sealed class InputException(string message, Exception? innerException = null) : Exception(message, innerException);
