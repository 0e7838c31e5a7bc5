using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>An instrument on a serial or TCP link, which <see cref="SafeStop"/> can bring to its safe level without any reply.</summary>
internal interface IDirectInstrument : IInstrument
{
    CommandChannel Link { get; }

    /// <summary>Whether it was told to wait for a trigger, and has not been seen to stop waiting.</summary>
    bool MayBeArmed { get; }

    /// <summary>False while going to the safe level without replies would be one jump, since the present level is unknown.</summary>
    bool CanStepWithoutReplies { get; }

    /// <summary>Sends what ends a wait for a trigger, and waits for no reply.</summary>
    Task SendDisarmAsync();

    /// <summary>Sends what brings the output to its safe level, and waits for no reply.</summary>
    Task SendSafeLevelAsync();
}
