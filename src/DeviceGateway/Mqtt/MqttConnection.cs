using System.Buffers;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using Polly;
using Polly.Retry;

namespace Bridge.DeviceGateway.Mqtt;

/// <summary>
/// A connection to a broker that keeps coming back. It keeps no session, so nothing sent while it was down arrives later.
/// </summary>
internal sealed class MqttConnection : IAsyncDisposable
{
    public const int MaxPacketBytes = 65_536;
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly CancellationTokenSource _stop = new();
    private readonly MqttAddress _address;
    private readonly IReadOnlyList<string> _topics;
    private readonly Hooks _hooks;
    private readonly Task _running;
    private volatile TaskCompletionSource _dropped = new();
    private volatile bool _subscribed;
    private volatile string _problem = "it has not answered yet";
    private volatile string? _lack;
    private string? _lastRefusal;
    private long _statedPacketBytes = long.MaxValue;

    /// <summary>Starts connecting.</summary>
    /// <param name="address">The broker. Its topic is not used.</param>
    /// <param name="context">Gives the credentials and the clock.</param>
    /// <param name="topics">What to subscribe to.</param>
    /// <param name="onMessage">Gets messages one at a time, with the retain flag as published. It must not block.</param>
    /// <param name="hooks">What else to do.</param>
    public MqttConnection(
        MqttAddress address,
        DriverContext context,
        IReadOnlyList<string> topics,
        Action<MqttApplicationMessage> onMessage,
        Hooks? hooks = null)
    {
        (_address, _topics, _hooks) = (address, topics, hooks ?? new Hooks());
        var options = Options(context);
        _client.ApplicationMessageReceivedAsync += received =>
        {
            if (received.ApplicationMessage.Payload.Length <= MaxPacketBytes)
            {
                onMessage(received.ApplicationMessage);
            }

            return Task.CompletedTask;
        };
        _client.DisconnectedAsync += ended =>
        {
            if (ended.ClientWasConnected)
            {
                _dropped.TrySetResult();
            }

            return Task.CompletedTask;
        };
        _running = Task.Run(() => RunAsync(options, context.LinkClock));
    }

    public bool IsConnected => _subscribed && _client.IsConnected;

    /// <summary>The largest packet worth trying: the broker's stated limit, or half of a message that it refused as too large.</summary>
    public long BrokerPacketBytes { get; private set; } = MaxPacketBytes;

    /// <summary>Why it is not connected.</summary>
    public string Problem => $"The broker of {_address} cannot be reached: {_problem}";

    /// <summary>Why the broker cannot carry an agent's protocol, if it has said so. It may still do for listening.</summary>
    public string? Lack => _lack;

    public static MqttApplicationMessage Message(string topic, byte[] payload) =>
        new() { Topic = topic, Payload = new ReadOnlySequence<byte>(payload), QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce };

    /// <summary>False if the broker did not confirm the message. It may have got it nevertheless.</summary>
    /// <param name="message">What to publish.</param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <param name="refused">Told why, if the broker will never take this message.</param>
    public async Task<bool> TryPublishAsync(MqttApplicationMessage message, CancellationToken cancellation, Action<string>? refused = null)
    {
        try
        {
            // A broker hangs up on a packet above its stated limit, and says nothing of which one it was.
            if (PacketBytes(message) > _statedPacketBytes)
            {
                Refuse(BrokerRefusals.TooLarge(message), refused);
                return false;
            }

            // MQTTnet drops the connection if a write is cancelled, so only the wait is.
            var result = await _client.PublishAsync(message, CancellationToken.None).WaitAsync(cancellation);
            if (BrokerRefusals.MeansTooLarge(result.ReasonCode))
            {
                BrokerPacketBytes = Math.Min(BrokerPacketBytes, PacketBytes(message) / 2);
                Refuse(BrokerRefusals.TooLarge(message), refused);
            }
            else if (result.ReasonCode == MqttClientPublishReasonCode.NotAuthorized)
            {
                Refuse(BrokerRefusals.NotAuthorized(message), refused);
            }

            return result.IsSuccess;
        }
        catch (Exception error) when (IsLinkFailure(error) && !cancellation.IsCancellationRequested)
        {
            return false;
        }
    }

    /// <summary>Subscribes to a topic again, which makes the broker send its retained message again. It may fail in silence.</summary>
    public async Task RefreshAsync(string topic)
    {
        try
        {
            await _client.SubscribeAsync(Subscriptions([topic]), CancellationToken.None);
        }
        catch (Exception error) when (IsLinkFailure(error))
        {
            // The next connection subscribes afresh.
        }
    }

    /// <summary>Leaves without a goodbye, so that the broker publishes the last will.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _subscribed = false;
        _client.Dispose();
    }

    // MQTTnet clears its adapter when the connection drops, and a call that is under way then meets the null.
    private static bool IsLinkFailure(Exception error) => error
        is MqttCommunicationException or MqttProtocolViolationException or IOException or SocketException or AuthenticationException
        or InvalidOperationException or OperationCanceledException or NullReferenceException;

    private static MqttClientSubscribeOptions Subscriptions(IEnumerable<string> topics)
    {
        var subscriptions = new MqttClientSubscribeOptionsBuilder();
        foreach (string topic in topics)
        {
            subscriptions.WithTopicFilter(topic, MqttQualityOfServiceLevel.AtLeastOnce, retainAsPublished: true);
        }

        return subscriptions.Build();
    }

    private static long PacketBytes(MqttApplicationMessage message)
    {
        var packet = MqttPublishPacketFactory.Create(message);
        packet.PacketIdentifier = (ushort)(message.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtMostOnce ? 0 : 1);
        return new MqttPacketFormatterAdapter(MqttProtocolVersion.V500, new MqttBufferWriter(256, MaxPacketBytes)).Encode(packet).Length;
    }

    private string Refuse(string reason, Action<string>? refused = null)
    {
        string refusal = $"The broker of {_address} {reason}";
        refused?.Invoke(refusal);

        // Every retry meets the same refusal, which must not flood a log.
        if (Interlocked.Exchange(ref _lastRefusal, refusal) != refusal)
        {
            _hooks.Refused?.Invoke(refusal);
        }

        return refusal;
    }

    private MqttClientOptions Options(DriverContext context)
    {
        // A fixed id lets a restarted agent replace its old connection, whose will would otherwise come late.
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(_address.Host, _address.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithClientId($"becbridge-{_hooks.WillTopic ?? RandomNumberGenerator.GetHexString(12)}")
            .WithCleanStart()
            .WithMaximumPacketSize(MaxPacketBytes)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(10))
            .WithTimeout(TimeSpan.FromSeconds(10));
        if (_hooks.WillTopic is { } topic)
        {
            options.WithWillTopic(topic).WithWillPayload([]).WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        }

        (context.MqttAccess ?? MqttAccess.Load(null)).ApplyTo(options, _address.Tls);
        return options.Build();
    }

    private async Task RunAsync(MqttClientOptions options, TimeProvider clock)
    {
        var reconnect = new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddRetry(new RetryStrategyOptions
            {
                MaxRetryAttempts = int.MaxValue,
                BackoffType = DelayBackoffType.Exponential,
                Delay = TimeSpan.FromMilliseconds(20),
                MaxDelay = TimeSpan.FromSeconds(2),
                ShouldHandle = new PredicateBuilder().Handle<Exception>(_ => !_stop.IsCancellationRequested),
            })
            .Build();
        try
        {
            while (true)
            {
                await reconnect.ExecuteAsync(async token => await ConnectAsync(options, token), _stop.Token);
                _subscribed = true;
                _hooks.Changed?.Invoke(true);
                await _dropped.Task.WaitAsync(_stop.Token);
                (_subscribed, _problem) = (false, "the connection was lost");
                _hooks.Changed?.Invoke(false);

                // Two agents on one topic push each other off the broker, which must not become a flood.
                await Task.Delay(TimeSpan.FromMilliseconds(50), clock, _stop.Token);
            }
        }
        catch (Exception error) when (_stop.IsCancellationRequested && IsLinkFailure(error))
        {
            // Disposed.
        }
    }

    private async Task ConnectAsync(MqttClientOptions options, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(options.Timeout);
        try
        {
            _dropped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            if (!_client.IsConnected)
            {
                // A refusal is a result here, not an exception.
                var result = await _client.ConnectAsync(options, patience.Token);
                _lack = BrokerRefusals.Lack(result) is { } lack ? Refuse(lack) : null;
                if (result.ResultCode != MqttClientConnectResultCode.Success)
                {
                    throw new IOException(BrokerRefusals.OfConnection(result.ResultCode));
                }

                _statedPacketBytes = result.MaximumPacketSize is { } stated and > 0 ? stated : long.MaxValue;
                BrokerPacketBytes = Math.Min(_statedPacketBytes, MaxPacketBytes);
            }

            var granted = await _client.SubscribeAsync(Subscriptions(_topics), patience.Token);
            if (granted.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } denied)
            {
                throw new IOException($"it refused the topic {denied.TopicFilter.Topic} ({denied.ResultCode}). Check its access list.");
            }
        }
        catch (Exception error) when (IsLinkFailure(error))
        {
            // A broker that refuses may hang up before its reason has been read.
            var cause = error.GetBaseException();
            bool saysWhy = error is IOException || cause is AuthenticationException
                or SocketException { SocketErrorCode: not (SocketError.ConnectionReset or SocketError.Shutdown) };
            _problem = saysWhy
                ? cause.Message
                : $"it hung up or fell silent ({cause.Message.TrimEnd('.')}). "
                    + "Check the user name and password, and whether it needs mqtts://.";
            throw;
        }
    }

    /// <param name="WillTopic">Where the broker is to publish an empty retained message when the connection ends.</param>
    /// <param name="Changed">Told true once connected and subscribed, and false when that ends.</param>
    /// <param name="Refused">Told why, when the broker's settings rule out the protocol or a message.</param>
    internal sealed record Hooks(string? WillTopic = null, Action<bool>? Changed = null, Action<string>? Refused = null);
}
