using Bridge.DeviceGateway.Errors;
using Bridge.Waveforms;
using Grpc.Core;

namespace Bridge.DeviceGateway.Leases;

/// <summary>Hands the lease to one client at a time, in order of arrival, and ends it when its holder falls silent.</summary>
internal sealed class LeaseKeeper : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _free = new(1);
    private readonly TimeProvider _clock;
    private readonly ITimer _timer;
    private Lease? _lease;
    private int _callsInProgress;
    private long _lastUse;

    public LeaseKeeper(TimeProvider clock)
    {
        _clock = clock;
        _timer = clock.CreateTimer(_ => LapseIfDue(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public event Action<Lease>? Granted;

    /// <summary>Raised before the next client can have the lease. The flag says that it lapsed, and was not given back.</summary>
    public event Action<Lease, bool>? Ended;

    public async Task<Lease> AcquireAsync(string requestId, string owner, TimeSpan duration, bool wait, CancellationToken cancellation)
    {
        var held = Volatile.Read(ref _lease);
        if (held?.RequestId == requestId)
        {
            return held;
        }

        if (!await _free.WaitAsync(wait ? Timeout.Infinite : 0, cancellation))
        {
            throw GatewayException.NotNow(
                Reasons.LeaseHeld,
                $"The gateway is in use by {Spelling.Quote(held?.Owner ?? "another client")}. Wait for it, or abort its shot.");
        }

        lock (_gate)
        {
            (_lease, _callsInProgress) = (new Lease(requestId, owner, duration), 0);
            Touch(_lease);
            Granted?.Invoke(_lease);
            return _lease;
        }
    }

    public void Renew(string leaseId)
    {
        lock (_gate)
        {
            Touch(Require(leaseId));
        }
    }

    /// <summary>Runs a call under the lease, which cannot lapse meanwhile: an upload may take longer than it lasts.</summary>
    public async Task<T> UseAsync<T>(string leaseId, Func<Lease, Task<T>> call)
    {
        Lease lease;
        lock (_gate)
        {
            lease = Require(leaseId);
            _callsInProgress++;
        }

        try
        {
            return await call(lease);
        }
        finally
        {
            lock (_gate)
            {
                if (lease == _lease)
                {
                    _callsInProgress--;
                    Touch(lease);
                }
            }
        }
    }

    /// <summary>Does nothing for a lease that has ended, so that it can be repeated.</summary>
    public void Release(string leaseId)
    {
        lock (_gate)
        {
            if (_lease?.Id == leaseId)
            {
                End(_lease, lapsed: false);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _lease = null;
            _timer.Dispose();
        }
    }

    public static GatewayException NotHeld() =>
        new(StatusCode.PermissionDenied, Reasons.NoLease, "This lease has lapsed, was given back or never existed. Acquire a new one.");

    private Lease Require(string leaseId) => _lease?.Id == leaseId ? _lease : throw NotHeld();

    private void Touch(Lease lease)
    {
        _lastUse = _clock.GetTimestamp();
        _timer.Change(lease.Duration, Timeout.InfiniteTimeSpan);
    }

    private void LapseIfDue()
    {
        lock (_gate)
        {
            if (_lease is null || _callsInProgress > 0)
            {
                return;
            }

            // A timer may fire a little early, or just as the lease is renewed.
            var left = _lease.Duration - _clock.GetElapsedTime(_lastUse);
            if (left > TimeSpan.Zero)
            {
                _timer.Change(left + TimeSpan.FromMilliseconds(1), Timeout.InfiniteTimeSpan);
            }
            else
            {
                End(_lease, lapsed: true);
            }
        }
    }

    private void End(Lease lease, bool lapsed)
    {
        lease.End();
        _lease = null;
        Ended?.Invoke(lease, lapsed);
        _free.Release();
    }
}
