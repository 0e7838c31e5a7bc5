using System.Buffers;
using System.IO.Hashing;
using System.IO.Pipelines;
using System.Text;

namespace Bridge.DeviceGateway.Links;

/// <summary>An open byte stream, as lines and binary blocks. Holds a bounded amount, whatever the far end sends.</summary>
internal sealed class Wire : IDisposable
{
    private const int MaxLineBytes = 1024;

    // A write that is given up costs the link, so a cancelled one gets this long to finish.
    private static readonly TimeSpan WriteGrace = TimeSpan.FromMilliseconds(100);
    private readonly Stream _stream;
    private readonly byte[] _terminator;
    private readonly string? _bareReply;
    private readonly Action<Traffic>? _trace;
    private readonly Pipe _received = new(new PipeOptions(useSynchronizationContext: false));
    private readonly CancellationTokenSource _ended = new();

    public Wire(Stream stream, Dialect dialect, Action<Traffic>? trace)
    {
        _stream = stream;
        _terminator = Encoding.ASCII.GetBytes(dialect.Terminator);
        _bareReply = dialect.BareReply;
        _trace = trace;
        _ = PumpAsync();
    }

    /// <summary>Whether a write was given up half-way, after which the stream is of no more use.</summary>
    public bool IsTorn { get; private set; }

    /// <summary>Whether anything has come that was not read yet, be it only the end of the stream.</summary>
    public bool HasInput()
    {
        if (!_received.Reader.TryRead(out var result))
        {
            return false;
        }

        bool any = !result.Buffer.IsEmpty || result.IsCompleted;
        _received.Reader.AdvanceTo(result.Buffer.Start);
        return any;
    }

    public Task WriteLineAsync(string line, CancellationToken cancellation) => WriteLinesAsync([line], cancellation);

    public Task WriteLinesAsync(IEnumerable<string> lines, CancellationToken cancellation)
    {
        var bytes = new List<byte>();
        foreach (string line in lines)
        {
            _trace?.Invoke(new Traffic(Sent: true, line));
            bytes.AddRange([.. Encoding.ASCII.GetBytes(line), .. _terminator]);
        }

        return WriteAsync([.. bytes], cancellation);
    }

    /// <summary>Sends binary data that stand alone.</summary>
    public Task WriteBlockAsync(byte[] block, CancellationToken cancellation)
    {
        _trace?.Invoke(new Traffic(Sent: true, Describe(block)));
        return WriteAsync(block, cancellation);
    }

    /// <summary>Sends a line that ends in binary data.</summary>
    public async Task WriteBlockAsync(string header, Func<Task> afterHeader, byte[] block, CancellationToken cancellation)
    {
        _trace?.Invoke(new Traffic(Sent: true, header + Describe(block)));
        await WriteAsync(Encoding.ASCII.GetBytes(header), cancellation);
        await afterHeader();
        await WriteAsync([.. block, .. _terminator], cancellation);
    }

    public async Task WriteAsync(byte[] bytes, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();

        // A write to a serial port that has just been unplugged never returns. Only the reading side notices.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(_ended.Token);
        using var grace = cancellation.Register(() => stop.CancelAfter(WriteGrace));
        try
        {
            IsTorn = true;
            await _stream.WriteAsync(bytes, stop.Token);
            IsTorn = false;
        }
        catch (OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw Ended();
        }
    }

    /// <summary>The next line, trimmed, with anything unprintable as '?'. Of an overlong line only the end is kept.</summary>
    public async Task<string> ReadLineAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var result = await _received.Reader.ReadAsync(cancellation);
            var reader = new SequenceReader<byte>(result.Buffer);
            if (reader.TryReadTo(out ReadOnlySequence<byte> bytes, _terminator))
            {
                string line = Printable(Tail(bytes));
                _received.Reader.AdvanceTo(reader.Position);
                _trace?.Invoke(new Traffic(Sent: false, line));
                return line;
            }

            if (_bareReply is not null && Printable(Tail(result.Buffer)) == _bareReply)
            {
                _received.Reader.AdvanceTo(result.Buffer.End);
                _trace?.Invoke(new Traffic(Sent: false, _bareReply));
                return _bareReply;
            }

            _received.Reader.AdvanceTo(Tail(result.Buffer).Start, result.Buffer.End);
            ThrowIfEnded(result);
        }
    }

    public async Task<byte[]> ReadBlockAsync(int count, CancellationToken cancellation)
    {
        byte[] block = new byte[count];
        for (int filled = 0; filled < count;)
        {
            var result = await _received.Reader.ReadAsync(cancellation);
            var part = result.Buffer.Slice(0, Math.Min(result.Buffer.Length, count - filled));
            part.CopyTo(block.AsSpan(filled));
            filled += (int)part.Length;
            _received.Reader.AdvanceTo(part.End);
            if (filled < count)
            {
                ThrowIfEnded(result);
            }
        }

        _trace?.Invoke(new Traffic(Sent: false, Describe(block)));
        return block;
    }

    public void Dispose()
    {
        _received.Reader.Complete();
        _stream.Dispose();
    }

    private static ReadOnlySequence<byte> Tail(ReadOnlySequence<byte> bytes) => bytes.Slice(Math.Max(0, bytes.Length - MaxLineBytes));

    private static string Printable(ReadOnlySequence<byte> bytes) =>
        string.Concat(Encoding.Latin1.GetString(bytes).Trim(' ', '\r', '\n').Select(letter => letter is >= ' ' and <= '~' ? letter : '?'));

    private static string Describe(byte[] block) => $"<{block.Length} bytes, CRC-32 {Crc32.HashToUInt32(block):X8}>";

    private static IOException Ended() => new("The far end closed the link, or was unplugged.");

    private static void ThrowIfEnded(ReadResult result)
    {
        if (result.IsCompleted)
        {
            throw Ended();
        }
    }

    // Reading all the time shows stray replies, and an unplugged port, before the next write.
    private async Task PumpAsync()
    {
        byte[] buffer = new byte[4096];
        try
        {
            int count;
            do
            {
                count = await _stream.ReadAsync(buffer).ConfigureAwait(false);
            }
            while (count > 0 && !(await _received.Writer.WriteAsync(buffer.AsMemory(0, count)).ConfigureAwait(false)).IsCompleted);
        }
        catch (Exception error)
            when (error is IOException or InvalidOperationException or OperationCanceledException or UnauthorizedAccessException)
        {
            // The reader learns of it as the end of the stream.
        }
        finally
        {
            await _received.Writer.CompleteAsync().ConfigureAwait(false);
            await _ended.CancelAsync().ConfigureAwait(false);
        }
    }
}
