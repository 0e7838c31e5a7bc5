using System.Threading.Channels;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Mqtt;
using MQTTnet;

namespace Bridge.DeviceGateway.Agents;

/// <summary>Announces an agent's offer until the broker has confirmed it. No gateway can open a session without it.</summary>
internal sealed class Announcer : IDisposable
{
    private readonly Lock _gate = new();
    private readonly MqttAddress _address;
    private readonly string _driverName;
    private readonly Func<string> _offer;
    private readonly ChannelWriter<MqttApplicationMessage> _outbox;
    private readonly ITimer _retry;
    private MqttApplicationMessage? _unconfirmed;

    public Announcer(
        MqttAddress address, string driverName, Func<string> offer, ChannelWriter<MqttApplicationMessage> outbox, TimeProvider clock)
    {
        (_address, _driverName, _offer, _outbox) = (address, driverName, offer, outbox);
        _retry = clock.CreateTimer(_ => Repeat(), null, Protocol.PresenceRetry, Protocol.PresenceRetry);
    }

    public void Announce()
    {
        // Reading and queueing are one step, or an old offer could overtake a new one and stay on the broker.
        lock (_gate)
        {
            var presence = new Presence(Protocol.Version, _driverName, _offer(), MqttConnection.MaxPacketBytes);
            _unconfirmed = MqttConnection.Message(_address.AliveTopic(), Protocol.Write(presence));
            _unconfirmed.Retain = true;
            _outbox.TryWrite(_unconfirmed);
        }
    }

    /// <summary>The broker has taken this announcement. One that has been replaced since does not count.</summary>
    public void Confirm(MqttApplicationMessage message)
    {
        lock (_gate)
        {
            _unconfirmed = ReferenceEquals(_unconfirmed, message) ? null : _unconfirmed;
        }
    }

    public void Dispose() => _retry.Dispose();

    // The same message, so that a slow broker's word on the first copy counts.
    private void Repeat()
    {
        lock (_gate)
        {
            if (_unconfirmed is { } message)
            {
                _outbox.TryWrite(message);
            }
        }
    }
}
