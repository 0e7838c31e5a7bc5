using System.Net.Sockets;
using System.Text;
using Bridge.DeviceGateway.Drivers;

namespace Bridge.DeviceGateway.Links;

/// <summary>
/// Requests and replies over a serial or TCP link, one at a time. Replies carry no id, so after anything unexpected the channel
/// asks for the instrument's identity and discards all that comes before it: a late reply is never taken for the next command's.
/// </summary>
internal sealed class CommandChannel(LinkAddress address, Dialect dialect, DriverContext context) : IDisposable
{
    private const int ReopenAfterUnanswered = 2 * Patience.Attempts;
    private readonly Patience _patience = new(context.LinkClock);
    private Wire? _wire;
    private bool _inStep;
    private int _unanswered;
    private long _fillerBytes;

    /// <summary>The identity that the instrument last gave.</summary>
    public string Identity { get; private set; } = "";

    private string Name => $"The {dialect.Model} at {address}";

    // Ten bits a byte on a serial line. On a network, a slow instrument's pace.
    private double BytesPerSecond => address is SerialAddress serial ? serial.Baud / 10.0 : 100_000;

    public Task<string> IdentifyAsync(CancellationToken cancellation)
    {
        _inStep = false;
        return RepeatableAsync(dialect.IdentityQuery, 0, (_, _) => Task.FromResult(Identity), cancellation);
    }

    /// <summary>Sends a line that is safe to repeat, and parses the reply.</summary>
    public Task<T> AskAsync<T>(string command, Func<string, T> parse, CancellationToken cancellation) =>
        RepeatableAsync(command, command.Length, async (wire, token) => parse(await AskAsync(wire, command, token)), cancellation);

    /// <summary>Asks until two replies in a row agree, for answers that are acted on and could be garbled into other valid ones.</summary>
    public Task<T> AskTwiceAsync<T>(string query, Func<string, T> parse, CancellationToken cancellation) =>
        RepeatableAsync(query, 2 * query.Length, async (wire, token) =>
        {
            string first = await AskAsync(wire, query, token);
            return first == await AskAsync(wire, query, token) ? parse(first) : throw Garbled(query, first);
        }, cancellation);

    /// <summary>Reads a setting back, and fails unless it is the expected one.</summary>
    public Task ExpectAsync(string query, string expected, Func<string, bool> matches, CancellationToken cancellation) =>
        AskAsync(query, reply => matches(reply) ? true : throw Mismatch($"'{reply}' for {query}", expected), cancellation);

    /// <summary>Runs an exchange that is safe to repeat, and moves about so many bytes.</summary>
    public Task<T> RepeatableAsync<T>(
        string what, long bytes, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation) =>
        _patience.RetryAsync(() => AttemptAsync(what, bytes, exchange, cancellation), cancellation);

    /// <summary>Runs an exchange that must not happen twice. Only getting in step beforehand is retried.</summary>
    public async Task<T> OnceAsync<T>(string what, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation)
    {
        await RepeatableAsync(what, 0, (_, _) => Task.FromResult(true), cancellation);
        return await AttemptAsync(what, what.Length, exchange, cancellation);
    }

    /// <summary>Runs an exchange with binary data. Cancelling waits for its end, or the instrument would take commands for data.</summary>
    public Task<T> BlockAsync<T>(
        string what, long bytes, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation) =>
        _patience.RetryAsync(() => AttemptAsync(what, bytes, exchange, CancellationToken.None), cancellation);

    public async Task<string> AskAsync(Wire wire, string command, CancellationToken cancellation)
    {
        await wire.WriteLineAsync(command, cancellation);
        return await ReadReplyAsync(wire, cancellation);
    }

    public async Task<string> ReadReplyAsync(Wire wire, CancellationToken cancellation)
    {
        string line;
        do
        {
            line = await wire.ReadLineAsync(cancellation);
        }
        while (dialect.AnyIdentity.IsMatch(line));

        return line;
    }

    /// <summary>Within an exchange: discards replies that may or may not come.</summary>
    public async Task SkipRepliesAsync(Wire wire, CancellationToken cancellation)
    {
        await wire.WriteLineAsync(dialect.IdentityQuery, cancellation);
        _unanswered++;
        await ReadIdentitiesAsync(wire, _ => { }, cancellation);
    }

    public InstrumentException Refused(string command, string reply) => new(InstrumentFault.Refused, $"{Name} refused {command}: {reply}");

    public InstrumentException Garbled(string command, string reply) =>
        new(InstrumentFault.Garbled, $"{Name} gave a reply to {command} that makes no sense: '{reply}'.");

    public InstrumentException Mismatch(string found, string expected) =>
        new(InstrumentFault.Mismatch, $"{Name} reads back {found}, and should have {expected}.");

    public void Dispose()
    {
        _wire?.Dispose();
        (_wire, _inStep, _unanswered) = (null, false, 0);
    }

    private async Task<T> AttemptAsync<T>(
        string what, long bytes, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation)
    {
        try
        {
            var wire = _wire ??= await OpenAsync(cancellation);
            if (!_inStep || wire.HasInput())
            {
                await GetInStepAsync(wire, cancellation);
            }

            _inStep = false;
            var result = await _patience.WithinAsync(
                TimeFor(bytes), () => $"{Name} did not answer {what}", token => exchange(wire, token), cancellation);
            _inStep = true;
            return result;
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException or UnauthorizedAccessException)
        {
            Dispose();
            throw new InstrumentException(InstrumentFault.Link, $"{Name} cannot be reached: {error.Message}", error);
        }
        finally
        {
            if (_wire is { IsTorn: true } || _unanswered >= ReopenAfterUnanswered)
            {
                Dispose();
            }
        }
    }

    private async Task<Wire> OpenAsync(CancellationToken cancellation)
    {
        var stream = await _patience.WithinAsync(
            TimeFor(0), () => $"{Name} did not accept a connection", token => context.OpenLink(address, token), cancellation);
        return new Wire(stream, dialect.Terminator, context.Trace);
    }

    private TimeSpan TimeFor(long bytes) => context.ReplyTimeout + TimeSpan.FromSeconds(1.5 * bytes / BytesPerSecond);

    private async Task GetInStepAsync(Wire wire, CancellationToken cancellation)
    {
        _inStep = false;
        long filler = _unanswered < Patience.Attempts - 1
            ? 0
            : Math.Min(dialect.MaxBlockBytes - _fillerBytes, (long)(BytesPerSecond * context.ReplyTimeout.TotalSeconds));
        string? identity = null;
        try
        {
            await _patience.WithinAsync(TimeFor(filler), () => $"{Name} did not answer {dialect.IdentityQuery}", async token =>
            {
                await FillAsync(wire, filler, token);
                await wire.WriteLineAsync(dialect.IdentityQuery, token);
                _unanswered++;
                await ReadIdentitiesAsync(wire, line => identity = line, token);
                return true;
            }, cancellation);
        }
        catch (InstrumentException) when (identity is not null)
        {
            // It answers again, and has had a whole time-out to catch up: the other answers were lost.
            _unanswered = 0;
        }

        (Identity, _fillerBytes) = (identity!, 0);
        if (!dialect.RightIdentity.IsMatch(Identity))
        {
            throw new InstrumentException(
                InstrumentFault.Refused, $"'{Identity}' answers at {address}, which is no {dialect.Model}. Check driver and link.");
        }
    }

    private async Task ReadIdentitiesAsync(Wire wire, Action<string> found, CancellationToken cancellation)
    {
        while (_unanswered > 0)
        {
            string line = await wire.ReadLineAsync(cancellation);
            if (dialect.AnyIdentity.IsMatch(line))
            {
                found(line);
                _unanswered--;
            }
        }
    }

    // A program killed in the middle of a binary block leaves the instrument waiting for the rest, and deaf to commands.
    private async Task FillAsync(Wire wire, long bytes, CancellationToken cancellation)
    {
        byte[] blankLine = Encoding.ASCII.GetBytes(dialect.Terminator.PadLeft(200));
        for (long sent = 0; sent < bytes && !wire.HasInput(); sent += blankLine.Length)
        {
            await wire.WriteAsync(blankLine, cancellation);
            _fillerBytes += blankLine.Length;
        }
    }
}
