using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Actuators;

/// <summary>An actuator with the model of instrument that drives it.</summary>
internal sealed record DeviceBinding(Actuator Settings, Capabilities Model)
{
    public string Name => Settings.Name;

    /// <summary>In the instrument's own unit.</summary>
    public OutputLimits Limits => Settings.OutputLimitsOn(Model);

    public long SampleNs => new SampleClock(Settings.SampleUs, 0).StepNs;

    public InstrumentSettings Instrument => new(LinkAddress.Parse(Settings.Link.OriginalString), Limits)
    {
        Channel = Settings.Channel,
        CarrierMhz = Settings.CarrierMhz,
    };
}
