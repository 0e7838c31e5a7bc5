using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>
/// Makes an instrument safe, whether or not its replies get back. It first tries the confirmed way, with a short wait for each reply.
/// If that fails, the commands are sent regardless, and the confirmed way is tried again with the usual patience.
/// </summary>
internal sealed class SafeStop(IDirectInstrument instrument, TimeProvider clock)
{
    /// <param name="playOut">How long a table that may be playing gets to finish.</param>
    /// <param name="cancellation">Stops the waits for replies.</param>
    public async Task RunAsync(TimeSpan playOut, CancellationToken cancellation)
    {
        var link = instrument.Link;
        long? disarmedAt = null;
        if (instrument.MayBeArmed && link.IsIdentified)
        {
            await instrument.SendDisarmAsync();
            disarmedAt = clock.GetTimestamp();
        }

        try
        {
            await link.HurriedAsync(() => ConfirmedAsync(playOut, cancellation), () => instrument.CanStepWithoutReplies);
            return;
        }
        catch (InstrumentException error) when (RepliesFailed(error) && link.MaySendUnanswered)
        {
            await instrument.SendDisarmAsync();
        }

        await clock.PauseAsync(playOut - clock.GetElapsedTime(disarmedAt ?? clock.GetTimestamp()), CancellationToken.None);
        await instrument.SendSafeLevelAsync();
        await instrument.MakeSafeAsync(cancellation);
    }

    private static bool RepliesFailed(InstrumentException error) =>
        error.Fault is InstrumentFault.Timeout or InstrumentFault.Garbled or InstrumentFault.Mismatch;

    private async Task ConfirmedAsync(TimeSpan playOut, CancellationToken cancellation)
    {
        if (playOut > TimeSpan.Zero)
        {
            await LetTableFinishAsync(playOut, cancellation);
        }

        await instrument.MakeSafeAsync(cancellation);
    }

    private async Task LetTableFinishAsync(TimeSpan playOut, CancellationToken cancellation)
    {
        try
        {
            await instrument.DisarmAsync(cancellation);
            await clock.PauseAsync(playOut, cancellation);
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Refused)
        {
            // Making safe disarms too, and it is its failure that counts.
        }
    }
}
