using Bridge.Apparatus;
using Bridge.DeviceGateway.Security;
using Bridge.Physics;

namespace Bridge.WebConsole;

/// <summary>What the console is handed besides the gateway.</summary>
internal sealed record ConsoleOptions(Apparatus Apparatus)
{
    public ListenAddress Listen { get; init; } = ListenAddress.AnyLoopbackPort;

    /// <summary>For dry runs, and for the scales that a waveform leaves out.</summary>
    public Experiment? Experiment { get; init; }
}
