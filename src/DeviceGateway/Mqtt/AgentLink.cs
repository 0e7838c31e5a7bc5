using System.Security.Cryptography;
using System.Text;
using System.Threading.Channels;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using MQTTnet;
using MQTTnet.Protocol;

namespace Bridge.DeviceGateway.Mqtt;

/// <summary>The gateway's end of the broker: sees whether an agent is there, and gets one request at a time answered.</summary>
internal sealed class AgentLink : IAsyncDisposable
{
    private const int CorrelationBytes = 8;

    // A full table on the slowest serial line takes a few minutes.
    private static readonly TimeSpan LongestWork = TimeSpan.FromMinutes(15);
    private readonly MqttAddress _address;
    private readonly DriverContext _context;
    private readonly Patience _patience;
    private readonly MqttConnection _connection;
    private readonly string _responseTopic;
    private readonly Channel<bool> _changed = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private volatile Presence? _presence;
    private volatile Pending? _pending;

    public AgentLink(MqttAddress address, DriverContext context)
    {
        (_address, _context, _patience) = (address, context, new Patience(context.LinkClock));
        _responseTopic = address.ResponsePrefix() + RandomNumberGenerator.GetHexString(8, lowercase: true);
        _connection = new MqttConnection(address, context, [_responseTopic, address.AliveTopic()], OnMessage, new(Changed: OnChanged));
    }

    public string Name => $"The agent at {_address}";

    /// <summary>How many bytes of payload fit into a request that both the broker and this agent take.</summary>
    public int PayloadRoom(Presence agent)
    {
        // Fixed header, packet id, expiry, and the lengths and ids of topic and properties.
        const int FramingBytes = 24;
        long packet = Math.Min(Math.Min(agent.MaxPacket, MqttConnection.MaxPacketBytes), _connection.BrokerPacketBytes);
        return (int)packet - FramingBytes - CorrelationBytes - _address.RequestTopic().Length - _responseTopic.Length;
    }

    /// <summary>Waits for an agent that offers any session but <paramref name="used"/>.</summary>
    public Task<Presence> FindAgentAsync(string? used, CancellationToken cancellation) => _patience.WithinAsync(
        Patience.Attempts * _context.ReplyTimeout,
        () => _connection.IsConnected
            ? $"No agent announced itself at {_address} (is `becbridge agent` running, and may this user read its topic?)"
            : $"{_connection.Problem.TrimEnd('.')}. No connection was made",
        async token =>
        {
            // A broker can fail to deliver an announcement that it keeps, as when it crosses the subscription after a restart.
            using var asking = _context.LinkClock.CreateTimer(_ => AskForPresence(), null, Protocol.PresenceRetry, Protocol.PresenceRetry);
            Presence? presence;
            while ((presence = _presence) is null || presence.Session == used || !_connection.IsConnected)
            {
                if (_connection.Lack is { } lack)
                {
                    throw new InstrumentException(InstrumentFault.Link, lack);
                }

                await _changed.Reader.ReadAsync(token);
            }

            return presence;
        },
        cancellation);

    /// <summary>Tells the agent that the gateway is still there.</summary>
    public Task PingAsync(string session)
    {
        var message = MqttConnection.Message(_address.RequestTopic(), Protocol.Write(new Request("ping") { Session = session }));
        message.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtMostOnce;
        return _connection.TryPublishAsync(message, CancellationToken.None);
    }

    /// <summary>Frees the agent for another gateway at once. If this is lost, the silence that follows does it.</summary>
    public async Task LeaveAsync(string session)
    {
        var farewell = new Request("ping") { Session = session, Leaving = true };
        Task sending = _connection.TryPublishAsync(
            MqttConnection.Message(_address.RequestTopic(), Protocol.Write(farewell)), CancellationToken.None);
        await sending.WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Sends a request, and the same again while there is no final reply, unless it is to go out <paramref name="once"/>.
    /// </summary>
    public async Task<Reply> AskAsync(Request request, bool once, CancellationToken cancellation)
    {
        var pending = _pending = new Pending(RandomNumberGenerator.GetBytes(CorrelationBytes));
        var message = MqttConnection.Message(_address.RequestTopic(), Protocol.Write(request));
        (message.ResponseTopic, message.CorrelationData) = (_responseTopic, pending.Correlation);
        message.MessageExpiryInterval = (uint)Math.Ceiling(_context.ReplyTimeout.TotalSeconds) + 1;
        string text = Encoding.UTF8.GetString(Protocol.Write(request with { Data = null }));
        long started = _context.LinkClock.GetTimestamp();
        try
        {
            for (int silent = 0, sent = 0; silent < Patience.Attempts && _context.LinkClock.GetElapsedTime(started) < LongestWork;)
            {
                if (sent++ == 0 || !once)
                {
                    _context.Trace?.Invoke(new Traffic(Sent: true, text));
                    _ = _connection.TryPublishAsync(message, CancellationToken.None, pending.Refuse);
                }

                try
                {
                    var reply = await pending.Final.Task.WaitAsync(_context.ReplyTimeout, _context.LinkClock, cancellation);
                    _context.Trace?.Invoke(new Traffic(Sent: false, Encoding.UTF8.GetString(Protocol.Write(reply))));
                    return reply;
                }
                catch (TimeoutException)
                {
                    silent = Interlocked.Exchange(ref pending.Working, false) ? 0 : silent + 1;

                    // An agent answers a repeat at once, and a part of a table too. Any other request may take its time.
                    bool answerWasDue = (sent > 1 && !once) || request.Op is "begin" or "piece";
                    if (silent > 0 && answerWasDue)
                    {
                        _context.Overdue?.Invoke($"{Name} has not answered {request.Op} yet. Check its link and the broker's.");
                    }
                }
            }
        }
        finally
        {
            _pending = null;
        }

        throw _connection.IsConnected
            ? new InstrumentException(
                InstrumentFault.Timeout, $"{Name} did not answer {request.Op}{(_presence is null ? ", and has left the broker" : "")}.")
            : new InstrumentException(InstrumentFault.Link, _connection.Problem);
    }

    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    private void AskForPresence()
    {
        if (_connection.IsConnected)
        {
            _ = _connection.RefreshAsync(_address.AliveTopic());
        }
    }

    private void OnChanged(bool connected)
    {
        if (!connected)
        {
            _presence = null;
        }

        _changed.Writer.TryWrite(true);
    }

    private void OnMessage(MqttApplicationMessage message)
    {
        if (message.Topic == _address.AliveTopic())
        {
            _presence = Protocol.Read<Presence>(message) is { Session.Length: > 0 and <= 32 } presence ? presence : null;
            _changed.Writer.TryWrite(true);
        }
        else if (!message.Retain && _pending is { } pending && pending.Correlation.AsSpan().SequenceEqual(message.CorrelationData))
        {
            // A reply that makes no sense counts as lost, so the request is sent again.
            switch (Protocol.CodeOf(message), Protocol.Read<Reply>(message))
            {
                case ("Continue", _):
                    Volatile.Write(ref pending.Working, true);
                    break;
                case ("Ok", { Fault: null } reply):
                    pending.Final.TrySetResult(reply);
                    break;
                case ("Error", { Fault: not null } reply):
                    pending.Final.TrySetResult(reply);
                    break;
            }
        }
    }

    private sealed class Pending(byte[] correlation)
    {
        public bool Working;

        public byte[] Correlation => correlation;

        public TaskCompletionSource<Reply> Final { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Refuse(string reason) => Final.TrySetException(new InstrumentException(InstrumentFault.Link, reason));
    }
}
