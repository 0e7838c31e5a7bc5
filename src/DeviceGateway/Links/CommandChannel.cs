using System.Net.Sockets;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Links;

/// <summary>
/// Requests and replies over a serial or TCP link, one at a time. Replies carry no id, so after anything unexpected the channel
/// asks for the instrument's identity and discards all that comes before it: a late reply is never taken for the next command's.
/// </summary>
internal sealed partial class CommandChannel(LinkAddress address, Dialect dialect, DriverContext context) : IDisposable
{
    private const int MostPolls = 4;
    private const int MostRemembered = 32;
    private const int ReopenAfterUnanswered = 2 * Patience.Attempts;
    private readonly Patience _patience = new(context.LinkClock);
    private readonly Dictionary<string, object?> _lastAnswers = [];
    private Wire? _wire;
    private Answerer _answerer;
    private bool _inStep;
    private int _unanswered;

    private enum Answerer
    {
        Unknown,
        RightModel,

        /// <summary>Another model, or an instrument that another computer holds.</summary>
        NotOurs,
    }

    /// <summary>The identity that the instrument last gave.</summary>
    public string Identity { get; private set; } = "";

    private string Name => $"The {dialect.Model} at {address}";

    // On a network, a slow instrument's pace.
    private double BytesPerSecond => address is SerialAddress serial ? SerialLink.BytesPerSecond(serial) : 100_000;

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

    /// <summary>
    /// For a query that is polled. An answer that is the same as last time takes one round trip; a new one must come twice in a row.
    /// </summary>
    public Task<T> PollAsync<T>(string query, int replyBytes, Func<string, T> parse, CancellationToken cancellation) =>
        RepeatableAsync(query, 2 * (query.Length + replyBytes), async (wire, token) =>
        {
            object? before = _lastAnswers.GetValueOrDefault(query);
            for (int asked = 1; ; asked++)
            {
                string reply = await AskAsync(wire, query, token);
                var answer = parse(reply);
                if (Equals(answer, before))
                {
                    Remember(query, answer);
                    return answer;
                }

                before = asked < MostPolls ? answer : throw Garbled(query, reply);
            }
        }, cancellation);

    /// <summary>Reads a setting back, and fails unless it is the expected one.</summary>
    public Task ExpectAsync(string query, string expected, Func<string, bool> matches, CancellationToken cancellation) =>
        AskAsync(query, reply => matches(reply) ? true : throw Mismatch($"'{reply}' for {query}", expected), cancellation);

    /// <summary>Runs an exchange that is safe to repeat, and moves about so many bytes.</summary>
    public Task<T> RepeatableAsync<T>(
        string what, long bytes, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation)
    {
        Task<T> AttemptOnceAsync() => AttemptAsync(what, bytes, exchange, cancellation);
        return GivesUpAtOnce
            ? _patience.RetryUnlessSilentAsync(AttemptOnceAsync, cancellation)
            : _patience.RetryAsync(AttemptOnceAsync, cancellation);
    }

    /// <summary>Runs an exchange that must not happen twice. Only getting in step beforehand is retried.</summary>
    public async Task<T> OnceAsync<T>(string what, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation)
    {
        await RepeatableAsync(what, 0, (_, _) => Task.FromResult(true), cancellation);
        return await AttemptAsync(what, what.Length, exchange, cancellation);
    }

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

    public InstrumentException Changed(string what) =>
        new(InstrumentFault.Mismatch, $"{Name} is not as it was set up: {what}. Look for a restart, its panel, or another program.");

    public void Dispose()
    {
        _wire?.Dispose();
        _wire = null;
        _inStep = false;
        _unanswered = 0;
        _owedBytes = 0;
        _lacksLock = false;

        // Filler that brought no answer may have gone into a pulled cable, so the next link tries it again.
        _fillerBytes = _fillerBytes >= dialect.MaxBlockBytes ? 0 : _fillerBytes;
        if (_answerer == Answerer.RightModel)
        {
            _answerer = Answerer.Unknown;
        }
    }

    private static bool IsLinkFailure(Exception error) =>
        error is IOException or SocketException or ObjectDisposedException or UnauthorizedAccessException;

    // A query may name a table, so there is no end of different ones.
    private void Remember(string query, object? answer)
    {
        if (_lastAnswers.Count >= MostRemembered)
        {
            _lastAnswers.Clear();
        }

        _lastAnswers[query] = answer;
    }

    private async Task<T> AttemptAsync<T>(
        string what, long bytes, Func<Wire, CancellationToken, Task<T>> exchange, CancellationToken cancellation)
    {
        using var overdue = TellWhenOverdue(what, bytes);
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
        catch (Exception error) when (IsLinkFailure(error))
        {
            Dispose();
            throw new InstrumentException(InstrumentFault.Link, $"{Name} cannot be reached: {error.Message}", error);
        }
        finally
        {
            if (_wire is { IsTorn: true } || (_unanswered >= ReopenAfterUnanswered && !IsHurried))
            {
                Dispose();
            }
        }
    }

    private async Task<Wire> OpenAsync(CancellationToken cancellation)
    {
        var stream = await _patience.WithinAsync(
            context.ReplyTimeout, () => $"{Name} did not accept a connection", token => context.OpenLink(address, token), cancellation);
        return new Wire(stream, dialect, context.Trace);
    }

    // A long table on a network gets the time of the slowest instrument, and that is too long to be shown as connected.
    private ITimer? TellWhenOverdue(string what, long bytes)
    {
        if (context.Overdue is not { } tell)
        {
            return null;
        }

        var due = address is SerialAddress ? context.ReplyTimeout + TimeOnWire(bytes) : context.ReplyTimeout;
        return context.LinkClock.CreateTimer(
            _ => tell($"{Name} has not answered {what} yet. It is busy, or its link is cut."), null, due, Timeout.InfiniteTimeSpan);
    }

    private TimeSpan TimeOnWire(long bytes) => TimeSpan.FromSeconds(bytes / BytesPerSecond);

    private TimeSpan TimeFor(long bytes) => (IsHurried ? ShortWait : context.ReplyTimeout) + (1.5 * TimeOnWire(bytes));

    private async Task GetInStepAsync(Wire wire, CancellationToken cancellation)
    {
        _inStep = false;
        await PayOwedBytesAsync(wire);
        long filler = FillerToTry();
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

        Identity = identity!;
        _fillerBytes = 0;
        if (!dialect.RightIdentity.IsMatch(Identity))
        {
            // Where the right model answered before, this may be a damaged reply, so it is asked for again.
            var fault = _answerer == Answerer.RightModel ? InstrumentFault.Garbled : InstrumentFault.Refused;
            _answerer = Answerer.NotOurs;
            throw new InstrumentException(fault, $"'{Identity}' answers at {address}, which is no {dialect.Model}. {dialect.Remedy}");
        }

        _answerer = Answerer.RightModel;
        if (dialect.Lock is { } instrumentLock && !_lacksLock)
        {
            await TakeLockAsync(wire, instrumentLock, cancellation);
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
}
