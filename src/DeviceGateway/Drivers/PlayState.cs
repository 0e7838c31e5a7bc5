using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>Where an instrument stands with its table.</summary>
internal enum PlayState
{
    /// <summary>Not armed. After arming it means that the instrument lost its table or output, as in a restart.</summary>
    Idle,

    /// <summary>Waiting for the trigger, as far as it can tell: see <see cref="Capabilities.ReportsExternalTrigger"/>.</summary>
    Armed,

    Playing,

    /// <summary>It has played its table since it was last armed.</summary>
    Finished,
}
