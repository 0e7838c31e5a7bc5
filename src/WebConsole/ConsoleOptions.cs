using Bridge.Apparatus;
using Bridge.DeviceGateway.Security;
using Bridge.Physics;

namespace Bridge.WebConsole;

/// <summary>What the console is handed besides the gateway.</summary>
internal sealed record ConsoleOptions(ApparatusSettings Apparatus)
{
    public ListenAddress Listen { get; init; } = ListenAddress.AnyLoopbackPort;

    /// <summary>For dry runs, and for the scales that a waveform leaves out.</summary>
    public Experiment? Experiment { get; init; }

    /// <summary>Rewrites the message of a refusal before the page shows it.</summary>
    public Func<string, string> Reword { get; init; } = message => message;
}
