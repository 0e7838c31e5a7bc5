namespace Bridge.Cli.Shell;

/// <summary>What the process returns. Scripts depend on these numbers.</summary>
internal enum ExitStatus
{
    Done = 0,
    CheckFailed = 1,
    InputRefused = 2,
    DeviceFailed = 3,

    /// <summary>A defect in this program: EX_SOFTWARE of sysexits.h.</summary>
    Defect = 70,

    /// <summary>Stopped by Ctrl-C or SIGTERM before there was a result, as shells report it.</summary>
    Interrupted = 130,
}
