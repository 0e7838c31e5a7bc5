using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Registry;

/// <summary>The driver of each model of instrument. A new one is a folder in Drivers, and a line here.</summary>
internal static class DriverRegistry
{
    public static IReadOnlyList<Driver> All { get; } =
    [
        Drivers.Keysight33500.Keysight33500Driver.Driver,
        Drivers.Agilent33250A.Agilent33250ADriver.Driver,
        Drivers.MoglabsXrf.XrfDriver.Driver,
        Drivers.DdsSweeper.DdsSweeperDriver.Driver,
    ];

    public static Driver? Find(string name) => All.FirstOrDefault(driver => driver.Name == name);

    /// <summary>Makes the instrument, with the checks that all share. Nothing is sent until its first call.</summary>
    /// <exception cref="InputException">The settings do not suit the model.</exception>
    public static IInstrument Open(Driver driver, InstrumentSettings settings, DriverContext context)
    {
        if (settings.FindProblemOn(driver.Capabilities) is { } problem)
        {
            throw new InputException(problem);
        }

        IInstrument instrument = settings.Link is MqttAddress broker
            ? new MqttInstrument(driver, broker, settings.Limits, context)
            : driver.Create(settings, context);
        return new GuardedInstrument(instrument, driver, settings.Limits, context.Clock);
    }

    extension(DeviceBinding device)
    {
        public Driver Driver => Find(device.Model.Name) ?? throw new InvalidOperationException($"The {device.Model.Name} has no driver.");
    }
}
