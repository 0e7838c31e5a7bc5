namespace Bridge.Cli.Shell;

/// <summary>Ends a command with one message and an exit status.</summary>
internal sealed class CommandFailedException(ExitStatus status, string message, Exception? cause = null) : Exception(message, cause)
{
    public ExitStatus Status { get; } = status;
}
