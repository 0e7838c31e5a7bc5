using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Drivers;

/// <summary>The rules that hold for every driver: one call at a time, only checked tables, and one trigger for each arming.</summary>
internal sealed class GuardedInstrument(IInstrument inner, Driver driver, OutputLimits limits, TimeProvider clock) : IInstrument
{
    /// <summary>How long making safe waits for a table that may be playing, before it cuts it short.</summary>
    public static readonly TimeSpan LongestPlayOut = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _turn = new(1);
    private Table? _loaded;
    private bool _mayTrigger;
    private TimeSpan _playOut;
    private bool _disposed;

    public Task<string> ConnectAsync(CancellationToken cancellation) => InTurnAsync(() => inner.ConnectAsync(cancellation), cancellation);

    public Task UploadAsync(Table table, CancellationToken cancellation) => InTurnAsync(async () =>
    {
        (_loaded, _mayTrigger) = (null, false);
        if (TableCheck.FindProblem(table, driver.Capabilities, limits) is { } problem)
        {
            throw Refusal($"cannot take this table. {problem}");
        }

        await inner.UploadAsync(table, cancellation);
        _loaded = table;
    }, cancellation);

    public Task<string> VerifyAsync(Table table, CancellationToken cancellation) => InTurnAsync(async () =>
    {
        bool uploaded = table.SameAs(_loaded);
        (_loaded, _mayTrigger) = (null, false);
        string compared = uploaded
            ? await inner.VerifyAsync(table, cancellation)
            : throw Refusal("was not given this table. Upload it first.");
        _loaded = table;
        return compared;
    }, cancellation);

    public Task ArmAsync(Trigger trigger, CancellationToken cancellation) => InTurnAsync(async () =>
    {
        if (trigger.Source == TriggerSource.External && !driver.Capabilities.TriggerEdges.Contains(trigger.Edge))
        {
            throw Refusal($"cannot start on a {trigger.Edge.ToString().ToLowerInvariant()} edge.");
        }

        // Each arming uses up its upload, which is what brings the output back to the table's start.
        var table = _loaded ?? throw Refusal("has no table to arm. Upload one first.");
        (_loaded, _playOut) = (null, table.Duration < LongestPlayOut ? table.Duration : LongestPlayOut);
        await inner.ArmAsync(trigger, cancellation);
        _mayTrigger = trigger.Source == TriggerSource.Software;
    }, cancellation);

    public Task TriggerAsync(CancellationToken cancellation) => InTurnAsync(async () =>
    {
        if (!_mayTrigger)
        {
            throw Refusal("is not armed for a software trigger.");
        }

        _mayTrigger = false;
        await inner.TriggerAsync(cancellation);
    }, cancellation);

    public Task<PlayState> ReadStateAsync(CancellationToken cancellation) =>
        InTurnAsync(() => inner.ReadStateAsync(cancellation), cancellation);

    public Task DisarmAsync(CancellationToken cancellation) => InTurnAsync(async () =>
    {
        _mayTrigger = false;
        await inner.DisarmAsync(cancellation);
    }, cancellation);

    public Task MakeSafeAsync(CancellationToken cancellation) => InTurnAsync(async () =>
    {
        (_loaded, _mayTrigger) = (null, false);
        var playOut = _playOut;
        _playOut = TimeSpan.Zero;

        // An agent does the same beside its instrument.
        await (inner is IDirectInstrument direct
            ? new SafeStop(direct, clock).RunAsync(playOut, cancellation)
            : inner.MakeSafeAsync(cancellation));
    }, cancellation);

    public async ValueTask DisposeAsync()
    {
        await _turn.WaitAsync();
        try
        {
            if (!_disposed)
            {
                _disposed = true;
                await inner.DisposeAsync();
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    private InstrumentException Refusal(string reason) => new(InstrumentFault.Refused, $"The {driver.Name} {reason}");

    private async Task InTurnAsync(Func<Task> call, CancellationToken cancellation) => await InTurnAsync(async () =>
    {
        await call();
        return true;
    }, cancellation);

    private async Task<T> InTurnAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return await call();
        }
        finally
        {
            _turn.Release();
        }
    }
}
