namespace Bridge.DeviceGateway.Links;

internal static class ClockExtensions
{
    /// <summary>Waits at least this long. A plain delay would round down to whole milliseconds.</summary>
    public static Task PauseAsync(this TimeProvider clock, TimeSpan time, CancellationToken cancellation) =>
        time > TimeSpan.Zero
            ? Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(time.TotalMilliseconds)), clock, cancellation)
            : Task.CompletedTask;
}
