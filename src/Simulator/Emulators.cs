using Bridge.Simulator.Instruments;
using Bridge.Simulator.Instruments.Agilent33250A;
using Bridge.Simulator.Instruments.DdsSweeper;
using Bridge.Simulator.Instruments.Keysight33500;
using Bridge.Simulator.Instruments.MoglabsXrf;
using Bridge.Simulator.Response;
using Bridge.Waveforms;

namespace Bridge.Simulator;

/// <summary>The emulator for each driver's name.</summary>
internal static class Emulators
{
    public static Emulator Create(Rack rack, DrivenHardware hardware, double carrierMhz) => hardware.Instrument switch
    {
        "keysight-33500" => new Keysight33500Emulator(rack, hardware.Channel),
        "agilent-33250a" => new Agilent33250AEmulator(rack),
        "moglabs-xrf" => new XrfEmulator(rack, hardware.Channel, carrierMhz),
        "dds-sweeper" => new SweeperEmulator(rack, hardware.Channel - 1, carrierMhz),
        _ => throw new InputException($"The simulator has no emulator for the driver \"{hardware.Instrument}\". Choose another driver."),
    };

    /// <summary>Whether the instrument's trigger input pulls an undriven line high.</summary>
    public static bool PullsUp(DrivenHardware hardware) => hardware.Instrument == "moglabs-xrf";

    /// <summary>Whether the instrument has a serial port, and whether a network port.</summary>
    public static (bool Serial, bool Tcp) Ports(DrivenHardware hardware) =>
        (hardware.Instrument != "keysight-33500", hardware.Instrument is "keysight-33500" or "moglabs-xrf");
}
