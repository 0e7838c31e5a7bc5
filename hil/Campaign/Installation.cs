using Bridge.Cli.Simulated;
using Bridge.DeviceGateway;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
using Microsoft.Data.Sqlite;

namespace Bridge.Hil.Campaign;

/// <summary>The product as a lab runs it, a gateway with its journal and one agent, each of which can be killed and started again.</summary>
internal sealed class Installation(EmulatedBench bench, TimeProvider linkClock, Sabotage sabotage) : IAsyncDisposable
{
    public static readonly TimeSpan ReplyTimeout = TimeSpan.FromMilliseconds(250);

    private readonly TempFolder _folder = new();
    private readonly List<Task> _burials = [];
    private (Lifeline Line, GatewayHost Host, GatewayClient Client)? _gateway;
    private (Lifeline Line, MqttAgent Agent)? _agent;
    private int _lives;

    public GatewayClient Client => _gateway!.Value.Client;

    public Gateway Core => _gateway!.Value.Host.Core;

    private string JournalPath => _folder.PathOf($"journal-{_lives}.db");

    private Apparatus Believed => sabotage != Sabotage.NoLimitCheck ? bench.Apparatus : bench.Apparatus with
    {
        Coil = bench.Apparatus.Coil with { MaxAmps = 100, SupplyVolts = 1000 },
        Lattice = bench.Apparatus.Lattice with { MaxDepthEr = 1000 },
    };

    public async Task StartGatewayAsync()
    {
        var line = new Lifeline(bench.Broker.Port);
        var options = new GatewayOptions(Through(line))
        {
            JournalPath = JournalPath,
            Name = "the campaign's gateway",
            ClaimFolder = null,
            Drivers = Context(line),
        };
        Func<DeviceBinding, DriverContext, IInstrument> open = options.OpenInstrument;
        GatewayHost host = await GatewayHost.StartAsync(
            sabotage == Sabotage.NoReadBack
                ? options with { OpenInstrument = (device, context) => new Unverified(open(device, context)) }
                : options);
        _gateway = (line, host, new GatewayClient(host.Url));
    }

    /// <summary>Tries until the instrument answers, as a service manager would.</summary>
    public async Task StartAgentAsync(CancellationToken cancellation)
    {
        var line = new Lifeline(bench.Broker.Port);
        var wiring = Wiring.Of(Through(line));
        DeviceBinding device = wiring.Coil.Instrument.Link is MqttAddress ? wiring.Coil : wiring.Lattice;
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
                await Task.Delay(ReplyTimeout, cancellation);
            }
        }
    }

    /// <summary>The next gateway gets the journal as it was committed at this moment.</summary>
    public void KillGateway()
    {
        (Lifeline line, GatewayHost host, GatewayClient client) = _gateway!.Value;
        line.Mute();
        using var journal = new SqliteConnection($"Data Source={JournalPath};Mode=ReadOnly;Pooling=False");
        _lives++;
        using var copy = new SqliteConnection($"Data Source={JournalPath};Pooling=False");
        journal.Open();
        journal.BackupDatabase(copy);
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
        _folder.Dispose();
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

    private Apparatus Through(Lifeline line)
    {
        Uri Relayed(DeviceSettings device) =>
            EmulatedBench.IsMqtt(device) ? new($"mqtt://127.0.0.1:{line.BrokerPort}{device.Link.AbsolutePath}") : device.Link;
        Apparatus apparatus = Believed;
        return apparatus with
        {
            Coil = apparatus.Coil with { Link = Relayed(apparatus.Coil) },
            Lattice = apparatus.Lattice with { Link = Relayed(apparatus.Lattice) },
        };
    }

    private DriverContext Context(Lifeline line) => new()
    {
        Clock = bench.Clock,
        LinkClock = linkClock,
        ReplyTimeout = ReplyTimeout,
        MqttAccess = MqttAccess.Anonymous,
        OpenLink = line.OpenAsync,
    };

    private sealed class Unverified(IInstrument inner) : IInstrument
    {
        public Task<string> VerifyAsync(Table table, CancellationToken cancellation) => Task.FromResult("nothing");

        public Task<string> ConnectAsync(CancellationToken cancellation) => inner.ConnectAsync(cancellation);

        public Task UploadAsync(Table table, CancellationToken cancellation) => inner.UploadAsync(table, cancellation);

        public Task ArmAsync(Trigger trigger, CancellationToken cancellation) => inner.ArmAsync(trigger, cancellation);

        public Task TriggerAsync(CancellationToken cancellation) => inner.TriggerAsync(cancellation);

        public Task<PlayState> ReadStateAsync(CancellationToken cancellation) => inner.ReadStateAsync(cancellation);

        public Task DisarmAsync(CancellationToken cancellation) => inner.DisarmAsync(cancellation);

        public Task MakeSafeAsync(CancellationToken cancellation) => inner.MakeSafeAsync(cancellation);

        public ValueTask DisposeAsync() => inner.DisposeAsync();
    }
}
