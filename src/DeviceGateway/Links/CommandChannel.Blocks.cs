using System.Text;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Links;

// Binary data. An instrument that waits for some takes commands for data, so a block that was begun is always brought to its end.
// Only that cannot be cancelled: the waits for replies around it can.
internal sealed partial class CommandChannel
{
    private const int BlankLineBytes = 200;
    private long _owedBytes;
    private long _fillerBytes;

    private byte[] BlankLine => Encoding.ASCII.GetBytes(dialect.Terminator.PadLeft(BlankLineBytes));

    /// <summary>Within an exchange: sends a line that ends in binary data.</summary>
    public async Task WriteBlockAsync(Wire wire, string header, byte[] data, CancellationToken cancellation)
    {
        await PauseAtBlockAsync(header.Length);
        cancellation.ThrowIfCancellationRequested();
        await FinishAsync(data.Length, token => wire.WriteBlockAsync(header, () => PauseAtBlockAsync(header.Length), data, token));
        await PauseAtBlockAsync(Math.Min(data.Length, SerialLink.BufferBytes));
    }

    /// <summary>Within an exchange: sends a command, checks the go-ahead that answers it, and sends the data.</summary>
    public async Task AnnounceBlockAsync(Wire wire, string command, Action<string> check, byte[] data, CancellationToken cancellation)
    {
        await wire.WriteLineAsync(command, cancellation);
        _owedBytes = data.Length;
        try
        {
            check(await ReadReplyAsync(wire, cancellation));
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Refused)
        {
            _owedBytes = 0;
            throw;
        }

        _owedBytes = 0;
        await FinishAsync(data.Length, token => wire.WriteBlockAsync(data, token));
    }

    // A write returns when the system has the bytes, so on a serial line the pause begins only when they have left.
    private Task PauseAtBlockAsync(int bufferedBytes)
    {
        if (dialect.BlockPause == TimeSpan.Zero)
        {
            return Task.CompletedTask;
        }

        return context.Clock.PauseAsync(dialect.BlockPause + TimeOnWire(bufferedBytes), CancellationToken.None);
    }

    private Task<bool> FinishAsync(long bytes, Func<CancellationToken, Task> write) => _patience.WithinAsync(
        context.ReplyTimeout + (1.5 * TimeOnWire(bytes)),
        () => $"{Name} did not take {bytes} bytes",
        async token =>
        {
            await write(token);
            return true;
        },
        CancellationToken.None);

    // The go-ahead never came. Blank lines fill the block if the instrument does wait for it, and do no harm if it does not.
    private async Task PayOwedBytesAsync(Wire wire)
    {
        if (_owedBytes > 0)
        {
            int lines = (int)(_owedBytes / BlankLineBytes) + 2;
            byte[] blanks = [.. Enumerable.Repeat(BlankLine, lines).SelectMany(line => line)];
            _owedBytes = 0;
            await FinishAsync(blanks.Length, token => wire.WriteAsync(blanks, token));
        }
    }

    // A program killed in the middle of a binary block leaves the instrument waiting for the rest, of unknown length.
    private long FillerToTry()
    {
        if (IsHurried || _unanswered < Patience.Attempts - 1)
        {
            return 0;
        }

        return Math.Min(dialect.MaxBlockBytes - _fillerBytes, (long)(BytesPerSecond * context.ReplyTimeout.TotalSeconds));
    }

    private async Task FillAsync(Wire wire, long bytes, CancellationToken cancellation)
    {
        for (long sent = 0; sent < bytes && !wire.HasInput(); sent += BlankLineBytes)
        {
            await wire.WriteAsync(BlankLine, cancellation);
            _fillerBytes += BlankLineBytes;
        }
    }
}
