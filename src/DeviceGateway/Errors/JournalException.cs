namespace Bridge.DeviceGateway.Errors;

/// <summary>The journal could not be read or written, as on a full disk.</summary>
internal sealed class JournalException(string message, Exception? innerException = null) : DeviceException(message, innerException);
