using System.Collections.Concurrent;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Registry;
using Bridge.DeviceGateway.Service;
using Bridge.Protos.V1;
using ShotRecord = Bridge.Simulator.Response.ShotRecord;

namespace Bridge.Lab.Simulated;

/// <summary>A shot as the bench saw it, with what the lab's sequencer knows of it: its id, the ramp's length and what follows it.</summary>
internal sealed record SeenShot(long Id, double RampUs, PlayOptions Options, ShotRecord Outputs);

/// <summary>
/// A whole lab in one process: the emulated bench, an agent for each MQTT link, the real gateway, and for an external trigger a
/// sequencer that sends one edge whenever a shot is armed. It opens none of the apparatus file's own links.
/// </summary>
internal sealed class SimulatedLab : IAsyncDisposable
{
    private const int IdsKept = 64;

    private readonly Stack<IAsyncDisposable> _parts = new();
    private readonly ConcurrentDictionary<int, long> _shotIds = new();
    private readonly CancellationTokenSource _closing = new();
    private GatewayHost? _host;
    private Task _sequencer = Task.CompletedTask;

    private SimulatedLab(EmulatedBench bench)
    {
        _parts.Push(Bench = bench);
        bench.Simulator.Triggered += number =>
        {
            _shotIds[number] = _host?.Core.Status.Current.Shot?.Id ?? 0;
            _shotIds.TryRemove(number - IdsKept, out _);
        };
    }

    public EmulatedBench Bench { get; }

    public GatewayHost Host => _host ?? throw new InvalidOperationException("The gateway has not started.");

    /// <param name="gateway">The gateway as it would be on real hardware.</param>
    /// <param name="options">The bench.</param>
    /// <param name="cancellation">Stops the start.</param>
    public static async Task<SimulatedLab> StartAsync(GatewayOptions gateway, BenchOptions options, CancellationToken cancellation)
    {
        var lab = new SimulatedLab(await EmulatedBench.StartAsync(gateway.Apparatus, options with { SettlesBeforeShots = true }));
        try
        {
            await lab.StartPartsAsync(gateway, cancellation);
            return lab;
        }
        catch
        {
            await lab.DisposeAsync();
            throw;
        }
    }

    /// <summary>Hands over each shot when it has played out, one at a time, until it is cancelled. There can be one such watcher.</summary>
    public async Task WatchAsync(Func<SeenShot, CancellationToken, Task> look, CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                ShotRecord outputs = await Bench.Simulator.NextShotAsync(cancellation);
                if (Host.Core.Journal.Record(_shotIds.GetValueOrDefault(outputs.Number)) is { } asked)
                {
                    await look(new SeenShot(asked.Shot.Id, asked.Waveform.TimeUs[^1], asked.Shot.Options, outputs), cancellation);
                }
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // That is how it ends.
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _sequencer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (_parts.TryPop(out IAsyncDisposable? part))
        {
            await part.DisposeAsync();
        }
    }

    private async Task StartPartsAsync(GatewayOptions gateway, CancellationToken cancellation)
    {
        // No cable can break here, so a late reply means only that the computer is busy with the atoms.
        DriverContext context = gateway.Drivers with
        {
            Clock = Bench.Clock,
            MqttAccess = MqttAccess.Anonymous,
            ReplyTimeout = TimeSpan.FromSeconds(30),
            SilenceTimeout = TimeSpan.FromMinutes(2),
        };
        var wiring = Wiring.Of(Bench.Apparatus);
        foreach (DeviceBinding device in wiring.Both)
        {
            if (device.Instrument.Link is MqttAddress topic)
            {
                InstrumentSettings direct =
                    device.Instrument with { Link = LinkAddress.Parse(Bench.PortOf(device.Settings).Link.OriginalString) };
                _parts.Push(await MqttAgent.StartAsync(device.Driver, direct, topic, context, cancellation));
            }
        }

        gateway = gateway with
        {
            Apparatus = Bench.Apparatus,
            Drivers = context,
            Simulated = true,
            ArmedSilence = context.ReplyTimeout,
            ClaimFolder = null,
        };
        _parts.Push(_host = await GatewayHost.StartAsync(gateway, cancellation));
        _sequencer = Bench.Apparatus.Shot.ExternalTrigger ? RunSequencerAsync(_closing.Token) : _sequencer;
    }

    private async Task RunSequencerAsync(CancellationToken closing)
    {
        long triggered = 0;
        await foreach (GatewayStatus status in Host.Core.Status.WatchAsync(closing))
        {
            if (status.Shot is { State: ShotState.Armed } shot && shot.Id != triggered)
            {
                triggered = shot.Id;
                Bench.Simulator.SendTrigger();
            }
        }
    }
}
