using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Lab.Simulated;

/// <summary>The simulated lab's imaging program: it hands each shot's image to the gateway, as a real one would.</summary>
/// <param name="camera">Takes the images.</param>
/// <param name="attach">The gateway's AttachMeasurement.</param>
/// <param name="warn">Told why a shot has no image.</param>
internal sealed class Imaging(Camera camera, Func<long, Measurement, CancellationToken, Task> attach, Action<string> warn)
{
    public async Task TakeAsync(SeenShot shot, CancellationToken cancellation)
    {
        try
        {
            Image image = await Task.Run(() => camera.Expose(shot.Outputs, shot.Id, shot.RampUs + (1000 * shot.Options.HoldMs), cancellation));
            var measurement =
                new Measurement { MomentumHbarK = { image.MomentumHbarK }, Signal = { image.Signal }, Source = "simulated camera" };
            await attach(shot.Id, measurement, cancellation);
        }
        catch (Exception error) when (error is InputException or GatewayException or JournalException)
        {
            warn($"Shot {shot.Id} has no image. {error.Message}");
        }
    }
}
