using Bridge.Apparatus.Files;
using Bridge.Simulator.Links;
using MQTTnet;

namespace Bridge.Hil.Campaign;

/// <summary>The interlock's sender, which keeps saying how the door stands.</summary>
internal sealed class Door : IDisposable
{
    public const string Closed = "closed";
    public const string Open = "open";
    private const string Topic = "bench/door";
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private readonly EmbeddedBroker _broker;
    private readonly ITimer _heartbeat;
    private Task _sent = Task.CompletedTask;
    private string? _word = Closed;

    public Door(EmbeddedBroker broker, TimeProvider clock)
    {
        _broker = broker;
        _heartbeat = clock.CreateTimer(_ => Send(), null, Beat, Beat);
    }

    public static InterlockSettings Settings(int brokerPort) => new(new Uri($"mqtt://127.0.0.1:{brokerPort}/{Topic}"), Closed, TimeoutS: 3);

    /// <summary>Says this at once, and from then on. Null is silence.</summary>
    public void Say(string? word)
    {
        lock (_gate)
        {
            _word = word;
            Send();
        }
    }

    public void Dispose() => _heartbeat.Dispose();

    private void Send()
    {
        lock (_gate)
        {
            if (_word is { } word)
            {
                _sent = SendAfterAsync(_sent, new MqttApplicationMessageBuilder().WithTopic(Topic).WithPayload(word).Build());
            }
        }
    }

    private async Task SendAfterAsync(Task earlier, MqttApplicationMessage message)
    {
        await earlier;
        await Injector.PublishAsync(_broker, message);
    }
}
