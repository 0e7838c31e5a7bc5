using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Registry;

/// <summary>The instruments that Bridge can drive. A new one is a folder beside this file, and a line in it.</summary>
internal static class DriverRegistry
{
    public static IReadOnlyList<Driver> All { get; } =
    [
        Keysight33500.Keysight33500Driver.Driver,
        Agilent33250A.Agilent33250ADriver.Driver,
        MoglabsXrf.XrfDriver.Driver,
        DdsSweeper.DdsSweeperDriver.Driver,
    ];

    public static IEnumerable<string> Names => All.Select(driver => driver.Name);

    public static Driver? Find(string name) => All.FirstOrDefault(driver => driver.Name == name);

    /// <summary>Makes the instrument, with the checks that all share. Nothing is sent until its first call.</summary>
    /// <exception cref="InputException">The settings do not suit the model: see <see cref="FindProblem"/>.</exception>
    public static IInstrument Open(Driver driver, InstrumentSettings settings, DriverContext context)
    {
        if (FindProblem(driver, settings) is { } problem)
        {
            throw new InputException(problem);
        }

        IInstrument instrument = settings.Link is MqttAddress broker
            ? new MqttInstrument(driver, broker, settings.Limits, context)
            : driver.Create(settings, context);
        return new GuardedInstrument(instrument, driver, settings.Limits, context.Clock);
    }

    /// <summary>Why the model cannot be used with these settings, with the remedy; or null.</summary>
    public static string? FindProblem(Driver driver, InstrumentSettings settings)
    {
        var (model, limits) = (driver.Capabilities, settings.Limits);
        if (settings.Link is SerialAddress && !model.HasSerialPort)
        {
            return $"The {driver.Name} has no serial port. Use a tcp:// link, or an mqtt:// link to an agent.";
        }

        if (settings.Channel < 1 || settings.Channel > model.Channels)
        {
            return $"The {driver.Name} has no channel {settings.Channel}. Use {string.Join(" or ", Enumerable.Range(1, model.Channels))}.";
        }

        if (model.Output == OutputKind.RfAmplitude
            && !(settings.CarrierMhz >= model.CarrierMhz.Min && settings.CarrierMhz <= model.CarrierMhz.Max))
        {
            return Invariant(
                $"The {driver.Name} cannot make a carrier of {settings.CarrierMhz} MHz. Use {model.CarrierMhz.Min} to {model.CarrierMhz.Max}.");
        }

        if (!limits.Contain(limits.Safe) || limits.Safe < model.MinLevel || limits.Safe > model.MaxLevel || !(limits.MaxStep > 0))
        {
            return Invariant(
                $"The {driver.Name} cannot reach its safe level, {limits.Safe:G6}, within its limits. Choose one inside them.");
        }

        return model.HoldsLevelDuringUpload || limits.Contain(0)
            ? null
            : $"The {driver.Name} puts out 0 V while it loads a table, which is outside the limits. Widen them to include 0, if that is safe.";
    }
}
