using System.Text;
using System.Threading.Channels;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Registry;
using Bridge.Waveforms;
using MQTTnet;
using MQTTnet.Packets;

namespace Bridge.DeviceGateway.Agents;

/// <summary>Puts an instrument on a serial or TCP link onto MQTT, within limits of its own.</summary>
internal sealed class MqttAgent : IAsyncDisposable
{
    private const int MaxCorrelationBytes = 32;
    private const int MaxTopicLength = 128;
    private readonly IInstrument _instrument;
    private readonly AgentOperations _operations;
    private readonly AgentSession _session;
    private readonly MqttAddress _address;
    private readonly BackgroundQueue _lines = new();
    private readonly Action<string> _log;
    private readonly MqttConnection _connection;
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _announced = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _sending;
    private readonly Announcer _announcer;

    // Keeps replies in order, and bounded under a flood. The gateway asks again for one that is dropped.
    private readonly Channel<MqttApplicationMessage> _outbox =
        Channel.CreateBounded<MqttApplicationMessage>(new BoundedChannelOptions(256) { FullMode = BoundedChannelFullMode.DropOldest });

    private MqttAgent(
        IInstrument instrument,
        AgentOperations operations,
        string driverName,
        MqttAddress address,
        DriverContext context,
        Action<string> log)
    {
        _instrument = instrument;
        _operations = operations;
        _address = address;
        _log = line => _lines.Add(() => log(line));
        _session = new AgentSession(operations, context.LinkClock, _log);
        _announcer = new Announcer(address, driverName, () => _session.Offer, _outbox.Writer, context.LinkClock);
        _session.OfferChanged += _announcer.Announce;
        _connection = new MqttConnection(
            address, context, [address.RequestTopic(), address.AliveTopic()], OnMessage, new(address.AliveTopic(), OnChanged, OnRefused));
        _sending = SendAsync();
    }

    public string Identity { get; private init; } = "";

    /// <summary>Whether the instrument was confirmed safe, and has not been touched since. Of use after disposing, too.</summary>
    public bool IsSafe => _operations.IsSafe;

    /// <summary>Makes the instrument safe, and returns once it is announced on the broker.</summary>
    public static async Task<MqttAgent> StartAsync(
        Driver driver,
        InstrumentSettings settings,
        MqttAddress address,
        DriverContext context,
        CancellationToken cancellation,
        Action<string>? log = null,
        AgentHooks? hooks = null)
    {
        if (settings.Link is MqttAddress)
        {
            throw new InputException(
                $"An agent stands beside its instrument, so it cannot reach it at {settings.Link}. Give a serial:// or tcp:// link.");
        }

        context = context with { MqttAccess = context.MqttAccess ?? MqttAccess.Load(null) };
        var instrument = DriverRegistry.Open(driver, settings, context);
        MqttAgent? agent = null;
        try
        {
            var operations = new AgentOperations(instrument, driver.Capabilities, settings.Limits.Safe, hooks);
            var hello = await operations.RunAsync(new Request("hello"), cancellation);
            agent = new MqttAgent(instrument, operations, driver.Name, address, context, log ?? (_ => { })) { Identity = hello.Identity! };
            await agent._announced.Task.WaitAsync(Patience.Attempts * context.ReplyTimeout, context.LinkClock, cancellation);
            return agent;
        }
        catch (Exception error)
        {
            await (agent ?? (IAsyncDisposable)instrument).DisposeAsync();
            if (error is TimeoutException && agent is not null)
            {
                throw new InstrumentException(InstrumentFault.Link, agent._connection.Problem, error);
            }

            throw;
        }
    }

    /// <summary>Adds a line to the log, and does not wait for it.</summary>
    public void Log(string line) => _log(line);

    /// <summary>Makes the instrument safe, and leaves the broker.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_stop.IsCancellationRequested)
        {
            return;
        }

        await _stop.CancelAsync();
        _announcer.Dispose();
        await _session.DisposeAsync();
        try
        {
            await _operations.EnsureSafeAsync();
        }
        catch (InstrumentException error)
        {
            _log($"The output is NOT known to be safe. {error.Message}");
        }

        // Only now, since a broker that hangs must not delay the safe level.
        await _sending;
        await _connection.DisposeAsync();
        await _instrument.DisposeAsync();
        _lines.Dispose();
    }

    private void OnChanged(bool connected)
    {
        _log(connected ? "Connected to the broker." : "The connection to the broker was lost.");
        if (connected)
        {
            _session.RenewOffer();
        }
        else
        {
            // Without the broker no abort could get here.
            _session.End("The session ends with it.");
        }
    }

    private void OnRefused(string reason)
    {
        if (!_announced.TrySetException(new InstrumentException(InstrumentFault.Link, reason)))
        {
            _log(reason);
        }
    }

    private void OnMessage(MqttApplicationMessage message)
    {
        if (message.Topic == _address.AliveTopic())
        {
            // The will of an earlier connection can arrive after this one's announcement.
            if (message.Payload.IsEmpty)
            {
                _announcer.Announce();
            }
        }
        else if (!message.Retain && Protocol.Read<Request>(message) is { } request && (request.Op == "ping" || CanAnswer(message)))
        {
            _session.Handle(request, message.CorrelationData ?? [], reply => Respond(message, reply));
        }
    }

    // Replies go nowhere but below the agent's own topic, so that it cannot be used to publish elsewhere.
    private bool CanAnswer(MqttApplicationMessage message) =>
        message is { CorrelationData.Length: > 0 and <= MaxCorrelationBytes, ResponseTopic: { Length: <= MaxTopicLength } topic }
        && topic.StartsWith(_address.ResponsePrefix(), StringComparison.Ordinal)
        && topic.Length > _address.ResponsePrefix().Length
        && topic[_address.ResponsePrefix().Length..].All(char.IsAsciiLetterOrDigit);

    private void Respond(MqttApplicationMessage request, Reply? reply)
    {
        var message = MqttConnection.Message(request.ResponseTopic, Protocol.Write(reply ?? new Reply()));
        string code = reply is null ? "Continue" : reply.Fault is null ? "Ok" : "Error";
        message.CorrelationData = request.CorrelationData;
        message.UserProperties = [new MqttUserProperty(Protocol.CodeProperty, Encoding.UTF8.GetBytes(code).AsMemory())];
        _outbox.Writer.TryWrite(message);
    }

    private async Task SendAsync()
    {
        try
        {
            await foreach (var message in _outbox.Reader.ReadAllAsync(_stop.Token))
            {
                if (await _connection.TryPublishAsync(message, _stop.Token) && message.Retain)
                {
                    _announcer.Confirm(message);
                    _announced.TrySetResult();
                }
            }
        }
        catch (Exception) when (_stop.IsCancellationRequested)
        {
            // Disposed.
        }
    }
}
