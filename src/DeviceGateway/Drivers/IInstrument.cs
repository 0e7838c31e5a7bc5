using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>
/// One output that plays a table from its own memory. Every call opens the link if need be, has its own time-outs, and
/// fails with <see cref="InstrumentException"/>. Disposing closes the link and leaves the output as it is. Where the
/// instrument has a lock, the first call takes it, and every call fails with <see cref="InstrumentFault.Taken"/> while another has it.
/// </summary>
internal interface IInstrument : IAsyncDisposable
{
    /// <summary>Checks that the right model answers, and returns its identity. Changes no output.</summary>
    Task<string> ConnectAsync(CancellationToken cancellation);

    /// <summary>Puts the table into memory, unless it is still there from the last shot. Leaves the instrument disarmed.</summary>
    Task UploadAsync(Table table, CancellationToken cancellation);

    /// <summary>Reads back what the instrument allows, fails unless that matches the table, and says what was compared.</summary>
    Task<string> VerifyAsync(Table table, CancellationToken cancellation);

    /// <summary>
    /// Checks that the table in memory is still the one uploaded, brings the output to its first level, then listens for the trigger.
    /// </summary>
    Task ArmAsync(Trigger trigger, CancellationToken cancellation);

    /// <summary>
    /// Starts a table armed for <see cref="TriggerSource.Software"/>. Sent once: after a failure it may or may not have fired.
    /// </summary>
    Task TriggerAsync(CancellationToken cancellation);

    /// <summary>
    /// Asks the instrument where it stands, which also checks the link. From arming until the next upload or making safe, it reads
    /// the settings back too, and fails with <see cref="InstrumentFault.Mismatch"/> if someone has changed one.
    /// </summary>
    Task<PlayState> ReadStateAsync(CancellationToken cancellation);

    /// <summary>Stops listening for triggers. A table that is playing plays on, and the output keeps its level.</summary>
    Task DisarmAsync(CancellationToken cancellation);

    /// <summary>
    /// From any state, known or not: disarms, steps to the safe level and reads it back. Returning means confirmed. If no replies
    /// come, the commands are sent all the same.
    /// </summary>
    Task MakeSafeAsync(CancellationToken cancellation);
}
