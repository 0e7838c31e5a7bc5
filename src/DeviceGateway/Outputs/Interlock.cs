using System.Text;
using Bridge.Apparatus.Files;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>Closed only while its topic keeps saying so. It starts open.</summary>
internal sealed class Interlock : IDisposable
{
    private readonly Lock _gate = new();
    private readonly byte[] _closedPayload;
    private readonly TimeSpan _timeout;
    private readonly Action<bool> _changed;
    private readonly ITimer _silence;
    private bool _closed;
    private bool _disposed;

    /// <param name="settings">The message that means closed, and how long it counts.</param>
    /// <param name="clock">Times the silence.</param>
    /// <param name="changed">Told true when it closes, and false when it opens.</param>
    public Interlock(InterlockSettings settings, TimeProvider clock, Action<bool> changed)
    {
        (_closedPayload, _timeout, _changed) =
            (Encoding.UTF8.GetBytes(settings.ClosedPayload.Trim()), TimeSpan.FromSeconds(settings.TimeoutS), changed);
        _silence = clock.CreateTimer(_ => Set(closed: false), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public void Hear(ReadOnlySpan<byte> payload, bool retained)
    {
        // A retained message may be of any age, so it can open the interlock but never close it.
        bool closed = payload.Trim(" \t\r\n"u8).SequenceEqual(_closedPayload);
        if (!(closed && retained))
        {
            Set(closed);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _silence.Dispose();
        }
    }

    private void Set(bool closed)
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            _silence.Change(closed ? _timeout : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            if (closed != _closed)
            {
                _closed = closed;
                _changed(closed);
            }
        }
    }
}
