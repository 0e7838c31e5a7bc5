namespace Bridge.DeviceGateway;

/// <summary>A gateway, its journal or an instrument failed, or refused a request. The message gives cause and remedy.</summary>
public abstract class DeviceException : Exception
{
    private protected DeviceException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }

    /// <summary>Whether the request was at fault, so that repeating it unchanged cannot help.</summary>
    public virtual bool BlamesInput => false;
}
