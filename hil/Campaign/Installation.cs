using System.Collections.Concurrent;
using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Registry;
using Bridge.DeviceGateway.Service;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Simulator.Links;
using Microsoft.Data.Sqlite;

namespace Bridge.Hil.Campaign;

/// <summary>The product as a lab runs it, a gateway with its journal and one agent, each of which can be killed and started again.</summary>
internal sealed class Installation(EmulatedBench bench, Clocks clocks, bool hasInterlock, Sabotage sabotage) : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ConcurrentBag<Task> _burials = [];
    private readonly SemaphoreSlim _sharedTurn = new(1);
    private volatile Running? _gateway;
    private (Lifeline Line, MqttAgent Agent)? _agent;
    private int _lives;

    public GatewayClient Client => _gateway!.Client;

    public Gateway Core => _gateway!.Host.Core;

    private string JournalPath => _folder.PathOf($"journal-{_lives}.db");

    private ApparatusSettings Believed => sabotage != Sabotage.NoLimitCheck ? bench.Apparatus : bench.Apparatus with
    {
        Trap = bench.Apparatus.Coil with { MaxAmps = 100, SupplyVolts = 1000 },
        Lattice = bench.Apparatus.Lattice with { MaxDepthEr = 1000 },
    };

    public async Task StartGatewayAsync()
    {
        var line = new Lifeline(bench.Broker.Port);
        GatewayHost host = await GatewayHost.StartAsync(
            Options(line, (_, instrument) => new SabotagedInstrument(instrument, sabotage, _sharedTurn)) with
            {
                JournalPath = sabotage == Sabotage.NoJournalFile ? null : JournalPath,
            });
        _gateway = new Running(line, host, new GatewayClient(host.Url));
    }

    /// <summary>Starts a second gateway on the same instruments, and kills it again. Gives the devices that it got to set.</summary>
    public async Task<IReadOnlyCollection<string>> IntrudeAsync(bool fromSameComputer)
    {
        var line = new Lifeline(bench.Broker.Port);
        using Endpoint? farPort = PortFromAfar();
        ConcurrentBag<string> taken = [];
        GatewayOptions options = Options(line, (device, instrument) => new Watched(instrument, () => taken.Add(device.Name)));
        options = sabotage == Sabotage.NoClaim ? options : options with { Name = "a second gateway" };
        if (!fromSameComputer || sabotage == Sabotage.NoClaim)
        {
            // From another computer only an agent is reached, and a generator that has a lock of its own.
            Task<Stream> OpenAsync(LinkAddress address, CancellationToken cancellation) => farPort is null
                ? throw new IOException("It is wired to another computer.")
                : line.OpenAsync(LinkAddress.Parse(farPort.Link.OriginalString), cancellation);
            options = options with { ClaimFolder = null, Drivers = options.Drivers with { OpenLink = OpenAsync } };
        }

        try
        {
            Bury(line, await GatewayHost.StartAsync(options));
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Taken)
        {
            line.Dispose();
        }

        return taken;
    }

    /// <summary>Tries until the instrument answers, as a service manager would.</summary>
    public async Task StartAgentAsync(CancellationToken cancellation)
    {
        var line = new Lifeline(bench.Broker.Port);
        var wiring = Wiring.Of(Through(line));
        DeviceBinding device = wiring.Trap.Instrument.Link is MqttAddress ? wiring.Trap : wiring.Lattice;
        InstrumentSettings direct = device.Instrument with { Link = LinkAddress.Parse(bench.PortOf(device.Settings).Link.OriginalString) };
        for (_agent = null; _agent is null;)
        {
            try
            {
                var topic = (MqttAddress)device.Instrument.Link;
                _agent = (line, await MqttAgent.StartAsync(device.Driver, direct, topic, Context(line), cancellation));
            }
            catch (InstrumentException)
            {
                await Task.Delay(Clocks.HurriedTimeout, cancellation);
            }
        }
    }

    /// <summary>The next gateway gets the journal as it was committed at this moment.</summary>
    public void KillGateway()
    {
        (Lifeline line, GatewayHost host, GatewayClient client) = _gateway!;
        line.Mute();
        using var journal = new SqliteConnection($"Data Source={JournalPath};Mode=ReadOnly;Pooling=False");
        _lives++;
        if (sabotage != Sabotage.NoJournalFile)
        {
            using var copy = new SqliteConnection($"Data Source={JournalPath};Pooling=False");
            journal.Open();
            journal.BackupDatabase(copy);
        }

        client.Dispose();
        Bury(line, host);
    }

    public void KillAgent() => Bury(_agent!.Value.Line, _agent.Value.Agent);

    public async ValueTask DisposeAsync()
    {
        if (_gateway is (Lifeline gatewayLine, GatewayHost host, GatewayClient client))
        {
            client.Dispose();
            await host.DisposeAsync();
            gatewayLine.Dispose();
        }

        if (_agent is (Lifeline agentLine, MqttAgent agent))
        {
            await agent.DisposeAsync();
            agentLine.Dispose();
        }

        await Task.WhenAll(_burials);
        _sharedTurn.Dispose();
        _folder.Dispose();
    }

    /// <summary>A port on which the directly linked instrument takes callers for another computer's; null unless it has a lock.</summary>
    private Endpoint? PortFromAfar()
    {
        bool isCoil = !EmulatedBench.IsMqtt(bench.Apparatus.Coil);
        Actuator device = isCoil ? bench.Apparatus.Coil : bench.Apparatus.Lattice;
        if (device.Driver != Benches.Keysight)
        {
            return null;
        }

        var port = Endpoint.Tcp(isCoil ? bench.Simulator.Coil : bench.Simulator.Lattice);
        port.Computer = "another computer";
        return port;
    }

    private void Bury(Lifeline line, IAsyncDisposable victim)
    {
        line.Cut();
        _burials.Add(Task.Run(async () =>
        {
            await victim.DisposeAsync();
            line.Dispose();
        }));
    }

    private GatewayOptions Options(Lifeline line, Func<DeviceBinding, IInstrument, IInstrument> wrap)
    {
        var options = new GatewayOptions(Through(line))
        {
            Name = "the campaign's gateway",
            Clock = clocks.Gateway,
            Drivers = Context(line),

            // The system frees a dead process's lock files at once. A gateway that is killed within this one keeps them for a while.
            ClaimFolder = Directory.CreateDirectory(_folder.PathOf($"claims-{_lives}")).FullName,
        };
        return options with
        {
            ArmedSilence = sabotage == Sabotage.NoSilenceWatch ? Timeout.InfiniteTimeSpan : options.ArmedSilence,
            OpenInstrument = (device, context) => wrap(device, options.OpenInstrument(device, context)),
        };
    }

    private ApparatusSettings Through(Lifeline line)
    {
        Uri Relayed(Actuator device) =>
            EmulatedBench.IsMqtt(device) ? new($"mqtt://127.0.0.1:{line.BrokerPort}{device.Link.AbsolutePath}") : device.Link;
        ApparatusSettings apparatus = Believed;
        return apparatus with
        {
            Trap = apparatus.Coil with { Link = Relayed(apparatus.Coil) },
            Lattice = apparatus.Lattice with { Link = Relayed(apparatus.Lattice) },
            Interlock = hasInterlock && sabotage != Sabotage.NoInterlock ? Door.Settings(line.BrokerPort) : null,
        };
    }

    private DriverContext Context(Lifeline line) => new()
    {
        Clock = bench.Clock,
        LinkClock = clocks.Links,

        // On a hurried clock the usual one is a single tick, and going safe would hardly ever wait for a reply.
        ShortWait = TimeSpan.FromSeconds(1.5),
        MqttAccess = MqttAccess.Anonymous,
        OpenLink = line.OpenAsync,
    };

    private sealed record Running(Lifeline Line, GatewayHost Host, GatewayClient Client);

    /// <summary>Tells when a gateway has set the output, which is the first thing that it does with an instrument.</summary>
    private sealed class Watched(IInstrument inner, Action set) : InstrumentWrapper(inner)
    {
        public override async Task MakeSafeAsync(CancellationToken cancellation)
        {
            await base.MakeSafeAsync(cancellation);
            set();
        }
    }
}
