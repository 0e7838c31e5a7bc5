using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>The code that drives one model of instrument.</summary>
/// <param name="Capabilities">The model.</param>
/// <param name="Create">Makes the bare driver for a serial or TCP link. Use <c>DriverRegistry.Open</c>, which adds the checks.</param>
internal sealed record Driver(Capabilities Capabilities, Func<InstrumentSettings, DriverContext, IDirectInstrument> Create)
{
    public string Name => Capabilities.Name;
}
