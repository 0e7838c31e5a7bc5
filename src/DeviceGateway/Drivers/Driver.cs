using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Registry;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>One model of instrument.</summary>
/// <param name="Name">What an apparatus file calls it.</param>
/// <param name="Capabilities">What it can do.</param>
/// <param name="Create">Makes the bare driver for a serial or TCP link. Use <see cref="DriverRegistry.Open"/>, which adds the checks.</param>
internal sealed record Driver(
    string Name, Capabilities Capabilities, Func<InstrumentSettings, DriverContext, IDirectInstrument> Create);
