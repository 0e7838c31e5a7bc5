using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Links;

namespace Bridge.Lab.Simulated;

/// <summary>The simulator behind real ports, and a broker: everything that stands on the far side of an apparatus file's links.</summary>
internal sealed class EmulatedBench : IAsyncDisposable
{
    private EmulatedBench(Apparatus apparatus, BenchOptions options, SimulatedBench simulator, EmbeddedBroker broker)
    {
        Endpoint Open(DeviceSettings device, DrivenHardware hardware, Emulator emulator)
        {
            (bool hasSerial, bool hasTcp) = Emulators.Ports(hardware);
            bool serial = hasSerial && !options.TcpOnly && (device.Link.Scheme == "serial" || (IsMqtt(device) && !hasTcp));
            Func<Stream, Stream>? wire = options.Wire is { } wrap ? stream => wrap(device.Name, stream) : null;
            return serial ? Endpoint.Serial(emulator, wire) : Endpoint.Tcp(emulator, wire);
        }

        Uri LinkOf(DeviceSettings device, Endpoint port) => IsMqtt(device) ? broker.Link($"bench/{device.Name}") : port.Link;

        (Clock, Simulator, Broker) = (options.Clock, simulator, broker);
        CoilPort = Open(apparatus.Coil, simulator.Hardware.Coil, simulator.Coil);
        LatticePort = Open(apparatus.Lattice, simulator.Hardware.Lattice, simulator.Lattice);
        Apparatus = apparatus with
        {
            Coil = apparatus.Coil with { Link = LinkOf(apparatus.Coil, CoilPort) },
            Lattice = apparatus.Lattice with { Link = LinkOf(apparatus.Lattice, LatticePort) },
            Interlock = null,
            Mqtt = new(),
        };
    }

    public TimeProvider Clock { get; }

    public SimulatedBench Simulator { get; }

    public EmbeddedBroker Broker { get; }

    public Endpoint CoilPort { get; }

    public Endpoint LatticePort { get; }

    /// <summary>
    /// The apparatus with every link leading here, and with neither its interlock nor its credentials. An MQTT link stays one, and
    /// needs an agent between the broker and the instrument's port.
    /// </summary>
    public Apparatus Apparatus { get; }

    public static bool IsMqtt(DeviceSettings device) => device.Link.Scheme is "mqtt" or "mqtts";

    public static async Task<EmulatedBench> StartAsync(Apparatus apparatus, BenchOptions? options = null)
    {
        options ??= new BenchOptions();
        BenchHardware hardware = Truth.Hardware(apparatus, options.Truth) with { SettlesBeforeShots = options.SettlesBeforeShots };
        return new EmulatedBench(apparatus, options, new SimulatedBench(hardware, options.Clock), await EmbeddedBroker.StartAsync());
    }

    public Endpoint PortOf(DeviceSettings device) => device is CoilSettings ? CoilPort : LatticePort;

    public async ValueTask DisposeAsync()
    {
        CoilPort.Dispose();
        LatticePort.Dispose();
        await Broker.DisposeAsync();
    }
}
