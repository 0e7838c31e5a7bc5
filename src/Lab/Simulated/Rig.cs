using Bridge.Apparatus;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Options;
using Bridge.Physics;
using Bridge.Protos.V1;
using Bridge.Simulator;
using Bridge.Simulator.Cloud;
using Bridge.Simulator.Signals;
using ShotRecord = Bridge.Simulator.Response.ShotRecord;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Lab.Simulated;

/// <summary>A shot from both sides.</summary>
/// <param name="Journal">What the gateway was asked, what it checked and what it sent.</param>
/// <param name="Outputs">What the simulated instruments did.</param>
/// <param name="Incidents">What went wrong on the bench since the shot before.</param>
internal sealed record FiredShot(Protos.V1.ShotRecord Journal, ShotRecord Outputs, Incident[] Incidents);

/// <summary>A simulated lab with a client of its own: start it once, and fire any number of shots, one at a time, over gRPC.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private const double LeaseS = 300;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly CancellationTokenSource _closing = new();
    private Task _imaging = Task.CompletedTask;

    private Rig(SimulatedLab lab) => (Lab, Client) = (lab, new GatewayClient(lab.Host.Url));

    public SimulatedLab Lab { get; }

    public GatewayClient Client { get; }

    /// <summary>Without a path, the journal stays in memory.</summary>
    public static async Task<Rig> StartAsync(
        ApparatusSettings apparatus, BenchOptions options, CancellationToken cancellation, string? journalPath = null)
    {
        var gateway = new GatewayOptions(apparatus) { JournalPath = journalPath, ProbeInterval = Timeout.InfiniteTimeSpan };
        return new Rig(await SimulatedLab.StartAsync(gateway, options, cancellation));
    }

    /// <summary>From now on every shot gets an image, by the gateway's AttachMeasurement.</summary>
    public void StartCamera(Experiment experiment, CameraSettings settings, Action<string> warn) =>
        _imaging =
            Lab.WatchAsync(new Imaging(new Camera(experiment, settings), Client.AttachMeasurementAsync, warn).TakeAsync, _closing.Token);

    /// <exception cref="DeviceGateway.Errors.GatewayException">The gateway refused the waveform, or stopped the shot.</exception>
    public async Task<FiredShot> FireAsync(Waveform waveform, PlayOptions? options, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var request = new AcquireLeaseRequest { RequestId = GatewayClient.NewRequestId(), Owner = "dry run", DurationS = LeaseS };
            AcquireLeaseResponse granted = await Client.AnswerAsync(Client.Rpc.AcquireLeaseAsync(request, cancellationToken: cancellation));
            await using var lease = new LeasedGateway(Client, Lab.Host.Core.Description, granted);
            SimulatedBench bench = Lab.Bench.Simulator;
            int before = bench.ShotCount;
            Shot shot = await lease.PlayAsync(waveform, options, label: "", progress: null, cancellation);
            return bench.LastShot is { } outputs && outputs.Number == before + 1
                ? new FiredShot(await Client.GetShotAsync(shot.Id, cancellation), outputs, bench.TakeIncidents())
                : throw new InvalidOperationException($"The gateway played one shot, and the bench saw {bench.ShotCount - before}.");
        }
        finally
        {
            _turn.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _imaging.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Client.Dispose();
        await Lab.DisposeAsync();
        _turn.Dispose();

        // A defect in the camera is reported last, when all is cleared away.
        await _imaging;
    }
}
