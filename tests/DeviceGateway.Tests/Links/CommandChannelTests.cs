using System.IO.Pipelines;
using System.Text;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.DeviceGateway.Tests.Links;

/// <summary>The test plays the instrument, byte by byte.</summary>
public sealed partial class CommandChannelTests : IDisposable
{
    private readonly FakeTimeProvider _clock = new();
    private readonly Pipe _replies = new();
    private readonly Channel<string> _commands = Channel.CreateUnbounded<string>();
    private readonly List<string> _overdue = [];
    private readonly CommandChannel _channel;

    public CommandChannelTests() => _channel = new CommandChannel(
        new TcpAddress("127.0.0.1", 1),
        new Dialect("test instrument", "\r\n", "WHO", Me(), Me(), MaxBlockBytes: 0),
        new DriverContext
        {
            LinkClock = _clock,
            Trace = traffic => _ = traffic.Sent && _commands.Writer.TryWrite(traffic.Text),
            Overdue = _overdue.Add,
            OpenLink = (_, _) => Task.FromResult<Stream>(new RepliesOnly(_replies.Reader.AsStream())),
        });

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_reply_after_its_time_out_is_not_taken_for_the_next_commands()
    {
        var first = _channel.OnceAsync("A?", (wire, token) => _channel.AskAsync(wire, "A?", token), Token);
        await AnswerAsync("WHO", "me\r\n");
        await AnswerAsync("A?", "");
        _clock.Advance(TimeSpan.FromSeconds(4));
        var failure = await Assert.ThrowsAsync<InstrumentException>(() => first);

        var second = _channel.AskAsync("B?", reply => reply, Token);
        await AnswerAsync("WHO", "a\r\nme\r\n");
        await AnswerAsync("B?", "b\r\n");

        Assert.Equal("The test instrument at tcp://127.0.0.1:1 did not answer A? within 3 s.", failure.Message);
        Assert.Equal("b", await second);
    }

    [Fact]
    public async Task A_silent_instrument_is_asked_three_times()
    {
        var asking = _channel.AskAsync("A?", reply => reply, Token);
        for (int attempt = 0; attempt < 3; attempt++)
        {
            await AnswerAsync("WHO", "");
            _clock.Advance(TimeSpan.FromSeconds(4));
        }

        Assert.Equal(InstrumentFault.Timeout, (await Assert.ThrowsAsync<InstrumentException>(() => asking)).Fault);
        Assert.Equal(0, _commands.Reader.Count);
    }

    [Fact]
    public async Task A_long_table_is_overdue_after_three_seconds_and_may_still_be_answered()
    {
        var sending = _channel.RepeatableAsync("TABLE", 2_000_000, (wire, token) => _channel.AskAsync(wire, "TABLE", token), Token);
        await AnswerAsync("WHO", "me\r\n");
        await AnswerAsync("TABLE", "");
        _clock.Advance(TimeSpan.FromSeconds(2.9));
        Assert.Empty(_overdue);

        _clock.Advance(TimeSpan.FromSeconds(0.1));
        Assert.Contains("has not answered TABLE yet", Assert.Single(_overdue), StringComparison.Ordinal);

        _clock.Advance(TimeSpan.FromSeconds(20));
        await _replies.Writer.WriteAsync("taken\r\n"u8.ToArray(), Token);
        Assert.Equal("taken", await sending);
    }

    [Fact]
    public async Task A_reply_may_come_a_byte_at_a_time_and_hold_a_bare_line_feed()
    {
        var asking = _channel.AskAsync("A?", reply => reply, Token);
        await AnswerAsync("WHO", "me\r\n");
        await AnswerAsync("A?", [.. "one\ntwo\r\n".Select(letter => $"{letter}")]);

        Assert.Equal("one?two", await asking);
    }

    [Fact]
    public async Task Of_an_endless_line_only_a_kilobyte_is_kept()
    {
        var asking = _channel.AskAsync("A?", reply => reply, Token);
        await AnswerAsync("WHO", "me\r\n");
        await AnswerAsync("A?", [.. Enumerable.Repeat(new string('x', 1 << 16), 256), "end\r\n"]);

        Assert.Equal("end".PadLeft(1024, 'x'), await asking);
    }

    public void Dispose() => _channel.Dispose();

    [GeneratedRegex("^me$")]
    private static partial Regex Me();

    private async Task AnswerAsync(string command, params string[] pieces)
    {
        Assert.Equal(command, await _commands.Reader.ReadAsync(Token));
        foreach (string piece in pieces)
        {
            await _replies.Writer.WriteAsync(Encoding.ASCII.GetBytes(piece), Token);
        }
    }

    private sealed class RepliesOnly(Stream replies) : MemoryStream
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            replies.ReadAsync(buffer, cancellationToken);

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) => default;
    }
}
