using Bridge.DeviceGateway.Outputs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>Why a shot was stopped, and what it becomes for that.</summary>
internal sealed record StopCause(ShotState State, string Reason);

/// <summary>
/// Stops one shot. Whoever stops it starts both outputs for their safe level, there and then: nothing here waits for the journal,
/// a log, or the shot's own course.
/// </summary>
internal sealed class ShotStop(OutputPair outputs) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _source = new();
    private volatile StopCause? _cause;
    private Task? _goingSafe;
    private bool _closed;

    public CancellationToken Token => _source.Token;

    /// <summary>The first cause to arrive stands. Null while the shot goes on.</summary>
    public StopCause? Cause => _cause;

    /// <summary>Returns the outputs' way to safety, or null if the shot is over and no longer has them.</summary>
    public Task? Request(ShotState state, string reason)
    {
        lock (_gate)
        {
            if (_closed)
            {
                return null;
            }

            if (_cause is null)
            {
                _cause = new StopCause(state, reason);

                // The token is set first, so that no call of the shot can follow the safe level.
                _ = _source.CancelAsync();
                _goingSafe = outputs.MakeSafeAsync();
            }

            return _goingSafe;
        }
    }

    /// <summary>Takes no further request, and waits for the outputs if there was one.</summary>
    public Task CloseAsync()
    {
        lock (_gate)
        {
            _closed = true;
            return _goingSafe ?? Task.CompletedTask;
        }
    }

    public void Dispose()
    {
        // A source that is being cancelled must live until its callbacks have run. It holds no timer or handle.
        if (_cause is null)
        {
            _source.Dispose();
        }
    }
}
