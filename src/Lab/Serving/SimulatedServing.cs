using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Service;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Protos.V1;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Lab.Serving;

/// <summary>A gateway on simulated hardware, with a camera that images each shot and a narrator that tells its figures.</summary>
internal sealed class SimulatedServing : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly SimulatedLab _lab;
    private readonly Task _watching;

    private SimulatedServing(SimulatedLab lab, Experiment experiment, Camera camera, Caller caller)
    {
        _lab = lab;
        var imaging = new Imaging(camera, AttachAsync, caller.Warn);
        var narrator = new ShotNarrator(experiment, lab.Bench.Simulator, caller);
        async Task LookAsync(SeenShot shot, CancellationToken cancellation)
        {
            await imaging.TakeAsync(shot, cancellation);
            await narrator.TellAsync(shot.Id, shot.Outputs, shot.RampUs, PlayedHold.Of(experiment, shot.Options), cancellation);
        }

        _watching = Task.WhenAll(narrator.WatchIncidentsAsync(_stop.Token), lab.WatchAsync(LookAsync, _stop.Token));
    }

    public GatewayHost Host => _lab.Host;

    public static void CheckOptions(ServeOptions options)
    {
        Bounds.NonNegative.Require(options.Seed, nameof(options.Seed));
        Bounds.Between(0, 1).Require(options.Noise, nameof(options.Noise));
        Bounds.Between(0, 0.3).Require(options.AtomSpread, nameof(options.AtomSpread));

        // Whoever gives one of these believes that the hardware is simulated.
        string? stray = options switch
        {
            { Simulate: not null } => null,
            { Truth: not null } => nameof(options.Truth),
            { Seed: not null } => nameof(options.Seed),
            { Noise: not null } => nameof(options.Noise),
            { AtomSpread: not null } => nameof(options.AtomSpread),
            _ => null,
        };
        if (stray is not null)
        {
            throw new InputException(
                $"`{stray}` describes simulated hardware, and this would drive the real one. Add `{nameof(options.Simulate)}`, or drop it.");
        }
    }

    public static async Task<SimulatedServing> StartAsync(GatewayOptions gateway, ServeOptions options, Caller caller)
    {
        var experiment = options.Simulate!;
        foreach (string warning in experiment.Warnings)
        {
            caller.Warn(warning);
        }

        if (gateway.Apparatus.Interlock is not null)
        {
            caller.Say("The simulated bench has no interlock.");
        }

        var defaults = new CameraSettings();
        var camera = new Camera(experiment, defaults with
        {
            Seed = options.Seed ?? defaults.Seed,
            Noise = options.Noise ?? defaults.Noise,
            AtomNumberSpread = options.AtomSpread ?? defaults.AtomNumberSpread,
        });
        var lab = await SimulatedLab.StartAsync(gateway, new BenchOptions { Truth = options.Truth }, caller.Cancellation);
        return new SimulatedServing(lab, experiment, camera, caller);
    }

    public async ValueTask DisposeAsync()
    {
        await using (_lab)
        {
            await _stop.CancelAsync();
            await _watching;
        }

        _stop.Dispose();
    }

    // The call that gRPC leads to, which here needs neither the token nor a name that the certificate knows.
    private Task AttachAsync(long shotId, Measurement image, CancellationToken cancellation)
    {
        Host.Core.Measurements.Attach(new() { RequestId = GatewayClient.NewRequestId(), ShotId = shotId, Measurement = image });
        return Task.CompletedTask;
    }
}
