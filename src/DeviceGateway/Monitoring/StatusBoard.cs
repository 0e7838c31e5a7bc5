using System.Runtime.CompilerServices;
using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Bridge.DeviceGateway.Monitoring;

/// <summary>The gateway's status, as snapshots that never change. It keeps nothing per watcher, so a slow one costs no memory.</summary>
internal sealed class StatusBoard(TimeProvider clock)
{
    private readonly Lock _gate = new();
    private GatewayStatus _current = new();
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string? _journalProblem;
    private string? _journalAbsence;
    private string? _apparatusChange;
    private volatile bool _closed;

    public GatewayStatus Current => Volatile.Read(ref _current);

    public void Update(Action<GatewayStatus> change)
    {
        lock (_gate)
        {
            var next = _current.Clone();
            change(next);
            next.Blockers.Clear();
            next.Blockers.AddRange(Blockers(next));
            if (!next.Equals(_current))
            {
                (next.Revision, next.Time) = (_current.Revision + 1, clock.GetUtcNow().ToTimestamp());
                Volatile.Write(ref _current, next);
                Wake();
            }
        }
    }

    public void SetJournalProblem(string? problem) => Update(_ => _journalProblem = problem);

    public void SetJournalAbsence(string? absence) => Update(_ => _journalAbsence = absence);

    public void SetApparatusChange(string? change) => Update(_ => _apparatusChange = change);

    /// <summary>Makes all who wait look again, for a change outside the status.</summary>
    public void Wake() => Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    /// <summary>Looks now and after each change, until there is something to return.</summary>
    public async Task<T> WaitAsync<T>(Func<T?> look, CancellationToken cancellation)
        where T : class
    {
        while (true)
        {
            var (changed, closed) = (Volatile.Read(ref _changed).Task, _closed);
            if (look() is { } found)
            {
                return found;
            }

            await (closed ? throw ShuttingDown() : changed).WaitAsync(cancellation);
        }
    }

    public async IAsyncEnumerable<GatewayStatus> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        for (long seen = 0; ;)
        {
            var status = await WaitAsync(() => Current is var now && now.Revision > seen ? now : null, cancellation);
            seen = status.Revision;
            yield return status;
        }
    }

    /// <summary>Ends every wait, once it has seen the last status.</summary>
    public void Close()
    {
        _closed = true;
        Wake();
    }

    public static GatewayException ShuttingDown() => new(StatusCode.Unavailable, Reasons.ShuttingDown, "The gateway is shutting down.");

    private IEnumerable<string> Blockers(GatewayStatus status)
    {
        foreach (var device in status.Devices.Where(device => device.Output == OutputState.Unknown))
        {
            string level = device.LastLevel.Length > 0 ? $", and may be live at {device.LastLevel}" : "";
            yield return $"The {device.Device}'s output is unknown{level}. {device.Problem}".TrimEnd();
        }

        if (status.Interlock == InterlockState.Open)
        {
            yield return "The interlock is open, or silent.";
        }

        foreach (string problem in new[] { _journalAbsence ?? _journalProblem, _apparatusChange }.OfType<string>())
        {
            yield return problem;
        }
    }
}
