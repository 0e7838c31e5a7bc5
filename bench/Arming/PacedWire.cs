using System.Diagnostics;

namespace Bridge.Bench.Arming;

/// <summary>An instrument's end of a serial line, on which each byte takes its ten bits' time. It counts what crosses it.</summary>
internal sealed class PacedWire(Stream port, int baud) : MemoryStream
{
    private long _bytes;
    private long _replies;

    public (long Bytes, long Replies) Count => (Interlocked.Read(ref _bytes), Interlocked.Read(ref _replies));

    public override int Read(Span<byte> buffer) => Pace(port.Read(buffer));

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Interlocked.Increment(ref _replies);
        Pace(buffer.Length);
        port.Write(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    private int Pace(int bytes)
    {
        long start = Stopwatch.GetTimestamp();
        var time = TimeSpan.FromSeconds(10.0 * bytes / baud);
        Interlocked.Add(ref _bytes, bytes);

        // A sleep overshoots, so the last millisecond or two are spun.
        Thread.Sleep(Math.Max(0, (int)time.TotalMilliseconds - 1));
        while (Stopwatch.GetElapsedTime(start) < time)
        {
            Thread.SpinWait(20);
        }

        return bytes;
    }
}
