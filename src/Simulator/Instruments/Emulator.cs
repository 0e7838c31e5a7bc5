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
    private long _bytesReceived;
    private volatile bool _losesReplies;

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

    /// <summary>While set, commands arrive and are executed, and no reply gets back.</summary>
    public bool LosesReplies { get => _losesReplies; set => _losesReplies = value; }

    /// <summary>How many bytes have arrived on links.</summary>
    public long BytesReceived => Interlocked.Read(ref _bytesReceived);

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

    /// <summary>Until then the instrument takes no further message from a link.</summary>
    protected long BusyUntilNs { get; set; }

    /// <summary>Who sent the message being executed; null for one that came by no link.</summary>
    protected Session? Sender { get; private set; }

    /// <summary>Whether the message being executed stands for a hand at the front panel.</summary>
    protected bool IsAtPanel { get; private set; }

    /// <summary>Switches the instrument off and on: it forgets everything.</summary>
    public void PowerCycle() => Rack.Act(now =>
    {
        NowNs = now;
        _boots++;
        PowerOn();
    });

    /// <summary>Executes one whole message, and gives the reply, which may be empty.</summary>
    public string Send(string message) => Answer(message, null, CancellationToken.None);

    /// <summary>
    /// Changes a setting behind the driver's back, as a hand at the front panel or another program would. The change is written as
    /// a command without its terminator. It passes an interface lock, and does not disturb a transfer.
    /// </summary>
    public void AtPanel(string command) => Rack.Act(now =>
    {
        NowNs = now;
        Sender = null;
        IsAtPanel = true;
        Execute(command);
        IsAtPanel = false;
    });

    /// <summary>Talks on a stream until it ends. This blocks, so give it a thread.</summary>
    public void Serve(Stream stream, CancellationToken cancellation) => Serve(stream, new Session(Session.ThisComputer), cancellation);

    public void Serve(Stream stream, Session session, CancellationToken cancellation)
    {
        try
        {
            Converse(stream, session, cancellation);
        }
        finally
        {
            lock (Rack.Gate)
            {
                OnDisconnect(session);
            }
        }
    }

    protected virtual void OnDisconnect(Session session)
    {
    }

    /// <summary>Sees the bytes of one read, and what was waiting before them.</summary>
    protected virtual void OnBytes(string pending, string arrived)
    {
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

    private void Converse(Stream stream, Session session, CancellationToken cancellation)
    {
        var buffer = new byte[1 << 16];
        string pending = "";
        int boot = _boots;
        string Run(string message) => Answer(message, session, cancellation);
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            if (boot != Volatile.Read(ref _boots) || pending.Length > LongestMessage)
            {
                pending = "";
                boot = _boots;
            }

            string arrived = Encoding.Latin1.GetString(buffer, 0, count);
            OnBytes(pending, arrived);
            Interlocked.Add(ref _bytesReceived, count);
            pending += arrived;
            int start = 0;
            for (int length; (length = MessageLength(pending.AsSpan(start))) > 0; start += length)
            {
                WaitWhileBusy();
                string message = pending.Substring(start, length);
                string reply = Interceptor is { } intercept ? intercept(message, Run) : Run(message);
                if (reply.Length > 0 && !LosesReplies)
                {
                    stream.Write(Encoding.Latin1.GetBytes(reply));
                }
            }

            pending = pending[start..];
        }
    }

    // In real time, so that a clock that stands still cannot hang the link.
    private void WaitWhileBusy()
    {
        long leftNs = BusyUntilNs - Rack.NowNs;
        if (leftNs > 0)
        {
            Thread.Sleep((int)Math.Ceiling(leftNs / 1e6));
        }
    }

    private string Answer(string message, Session? sender, CancellationToken cancellation)
    {
        string reply = "";
        long replyAtNs = 0;
        Interlocked.Increment(ref _messages);
        Rack.Act(now =>
        {
            NowNs = ReplyAtNs = now;
            Sender = sender;
            reply = Execute(message);
            replyAtNs = ReplyAtNs;
        });
        Rack.WaitUntilAsync(replyAtNs, cancellation).GetAwaiter().GetResult();
        return reply;
    }
}
