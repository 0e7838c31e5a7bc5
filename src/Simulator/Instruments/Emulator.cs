using System.Text;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Instruments;

/// <summary>
/// An instrument as its wire and its output connector show it. Messages are strings with one character per byte, terminator and
/// binary data included.
/// </summary>
internal abstract class Emulator
{
    private const int LongestMessage = 8 << 20;

    private int _boots;
    private long _messages;

    protected Emulator(Rack rack)
    {
        Rack = rack;
        rack.Line.Edge += OnEdge;
    }

    public abstract string Model { get; }

    /// <summary>Volts for a generator, the amplitude word for a synthesiser. Use it under the rack's lock.</summary>
    public Trace Output { get; } = new();

    /// <summary>Stands between the wire and the instrument: gets each message and a way to execute one, and gives the reply.</summary>
    public Func<string, Func<string, string>, string>? Interceptor { get; set; }

    /// <summary>How many messages have arrived.</summary>
    public long Messages => Interlocked.Read(ref _messages);

    /// <summary>The output at this moment.</summary>
    public double Level
    {
        get
        {
            lock (Rack.Gate)
            {
                return Output.LevelAt(Rack.NowNs);
            }
        }
    }

    protected Rack Rack { get; }

    /// <summary>The time of the message being executed.</summary>
    protected long NowNs { get; private set; }

    /// <summary>Set while executing a message whose reply must wait.</summary>
    protected long ReplyAtNs { get; set; }

    /// <summary>Switches the instrument off and on: it forgets everything.</summary>
    public void PowerCycle() => Rack.Act(now =>
    {
        NowNs = now;
        _boots++;
        PowerOn();
    });

    /// <summary>Executes one whole message, and gives the reply, which may be empty.</summary>
    public string Send(string message) => Answer(message, CancellationToken.None);

    /// <summary>Talks on a stream until it ends. This blocks, so give it a thread.</summary>
    public void Serve(Stream stream, CancellationToken cancellation)
    {
        var buffer = new byte[1 << 16];
        string pending = "";
        int boot = _boots;
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            if (boot != Volatile.Read(ref _boots) || pending.Length > LongestMessage)
            {
                (pending, boot) = ("", _boots);
            }

            pending += Encoding.Latin1.GetString(buffer, 0, count);
            int start = 0;
            for (int length; (length = MessageLength(pending.AsSpan(start))) > 0; start += length)
            {
                string message = pending.Substring(start, length);
                string reply = Interceptor is { } intercept ? intercept(message, m => Answer(m, cancellation)) : Answer(message, cancellation);
                if (reply.Length > 0)
                {
                    stream.Write(Encoding.Latin1.GetBytes(reply));
                }
            }

            pending = pending[start..];
        }
    }

    /// <summary>The length of the first message, or 0 while it is incomplete.</summary>
    protected abstract int MessageLength(ReadOnlySpan<char> pending);

    protected abstract string Execute(string message);

    protected abstract void PowerOn();

    protected abstract void OnEdge(bool rising, long timeNs);

    protected void Report(long timeNs, IncidentKind kind, string text) => Rack.Report(timeNs, kind, $"{Model}: {text}");

    protected void ReportRejection(string message, string reason)
    {
        string shown = string.Concat(message.Trim().Take(60).Select(c => c is >= ' ' and <= '~' ? c : '?'));
        Report(NowNs, IncidentKind.RejectedCommand, $"\"{shown}\" gave {reason}");
    }

    private string Answer(string message, CancellationToken cancellation)
    {
        string reply = "";
        long replyAtNs = 0;
        Interlocked.Increment(ref _messages);
        Rack.Act(now =>
        {
            NowNs = ReplyAtNs = now;
            reply = Execute(message);
            replyAtNs = ReplyAtNs;
        });
        Rack.WaitUntilAsync(replyAtNs, cancellation).GetAwaiter().GetResult();
        return reply;
    }
}
