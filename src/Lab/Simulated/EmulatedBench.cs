using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Links;
using Bridge.Simulator.Response;

namespace Bridge.Lab.Simulated;

/// <summary>The simulator behind real ports, and a broker: everything that stands on the far side of an apparatus file's links.</summary>
internal sealed class EmulatedBench : IAsyncDisposable
{
    private EmulatedBench(ApparatusSettings apparatus, BenchOptions options, SimulatedBench simulator, EmbeddedBroker broker)
    {
        Endpoint Open(Actuator device, DrivenHardware hardware, Emulator emulator)
        {
            (bool hasSerial, bool hasTcp) = Emulators.Ports(hardware);
            bool serial = hasSerial && !options.TcpOnly && (device.Link.Scheme == "serial" || (IsMqtt(device) && !hasTcp));
            Func<Stream, Stream>? wire = options.Wire is { } wrap ? stream => wrap(device.Name, stream) : null;
            return serial ? Endpoint.Serial(emulator, wire) : Endpoint.Tcp(emulator, wire);
        }

        Uri LinkOf(Actuator device, Endpoint port) => IsMqtt(device) ? broker.Link($"bench/{device.Name}") : port.Link;

        Clock = options.Clock;
        Simulator = simulator;
        Broker = broker;
        CoilPort = Open(apparatus.Trap, simulator.Hardware.Coil, simulator.Coil);
        LatticePort = Open(apparatus.Lattice, simulator.Hardware.Lattice, simulator.Lattice);
        Apparatus = apparatus with
        {
            Trap = apparatus.Trap with { Link = LinkOf(apparatus.Trap, CoilPort) },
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
    public ApparatusSettings Apparatus { get; }

    public static bool IsMqtt(Actuator device) => device.Link.Scheme is "mqtt" or "mqtts";

    public static async Task<EmulatedBench> StartAsync(ApparatusSettings apparatus, BenchOptions? options = null)
    {
        // The atoms keep several pool threads busy for seconds, while the broker and the links must go on answering.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, (5 * Environment.ProcessorCount) + 10), completions);

        options ??= new BenchOptions();
        BenchHardware hardware = Truth.Hardware(apparatus, options.Truth) with { SettlesBeforeShots = options.SettlesBeforeShots };
        return new EmulatedBench(apparatus, options, new SimulatedBench(hardware, options.Clock), await EmbeddedBroker.StartAsync());
    }

    public Endpoint PortOf(Actuator device) => device is TrapActuator ? CoilPort : LatticePort;

    public async ValueTask DisposeAsync()
    {
        CoilPort.Dispose();
        LatticePort.Dispose();
        await Broker.DisposeAsync();
    }
}
