using System.Buffers;
using System.Text;
using Bridge.Lab.Simulated;
using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Links;
using MQTTnet;
using MQTTnet.Server;

namespace Bridge.Hil.Campaign;

/// <summary>Sits in front of both instruments and inside the broker, counts messages, and strikes when a fault's moment comes.</summary>
internal sealed class Injector
{
    private const string Sender = "injector";
    private static readonly TimeSpan CommandTime = TimeSpan.FromMilliseconds(1);

    private readonly Lock _gate = new();
    private readonly List<MqttApplicationMessage> _overheard = [];
    private readonly Cable _coil = new();
    private readonly Cable _lattice = new();

    // Each with the number of messages that it has let pass in this stage.
    private Dictionary<Fault, int> _waiting = [];
    private Stage _stage;
    private volatile bool _splitting;

    /// <summary>Told of each fault as it strikes, on the instrument's thread, before the message is executed or after.</summary>
    public Action<Fault, Stage> Striking { get; set; } = (_, _) => { };

    /// <summary>Told from when to when the coil's generator took a message whose jump its driver had no way to avoid.</summary>
    public Action<long, long> JumpedBlindly { get; set; } = (_, _) => { };

    /// <summary>Whether a fault of this stage has still to strike.</summary>
    public bool IsWaiting
    {
        get
        {
            lock (_gate)
            {
                return _waiting.Keys.Any(fault => fault.Stage == _stage);
            }
        }
    }

    /// <summary>Publishes past the injector. The message is lost if the broker is stopped.</summary>
    public static async Task PublishAsync(EmbeddedBroker broker, MqttApplicationMessage message)
    {
        var injected = new InjectedMqttApplicationMessage(message) { SenderClientId = Sender };
        await Task.Run(() => broker.Server.InjectApplicationMessage(injected)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Cable CableOf(bool coil) => coil ? _coil : _lattice;

    public Stream Wire(string device, Stream stream) => new Tampering.SplittingStream(stream, () => _splitting);

    public void Attach(EmulatedBench bench)
    {
        Attach(bench.Simulator.Coil, isCoil: true, (SkippingClock)bench.Clock, bench.Simulator.Rack);
        Attach(bench.Simulator.Lattice, isCoil: false, (SkippingClock)bench.Clock, bench.Simulator.Rack);
        Attach(bench.Broker);
    }

    public void Attach(EmbeddedBroker broker) => broker.Server.InterceptingPublishAsync += published =>
    {
        if (published.ClientId != Sender && !published.ApplicationMessage.Retain)
        {
            OnPublish(broker, published);
        }

        return Task.CompletedTask;
    };

    public void Begin(IEnumerable<Fault> faults)
    {
        lock (_gate)
        {
            _waiting = faults.Where(fault => fault.IsInjected).ToDictionary(fault => fault, _ => 0);
            _stage = Stage.Upload;
            _coil.HasLost = false;
            _lattice.HasLost = false;
        }
    }

    public void Enter(Stage stage)
    {
        lock (_gate)
        {
            _stage = stage;
            _waiting = _waiting.Keys.ToDictionary(fault => fault, _ => 0);
        }
    }

    /// <summary>No fault begins after this.</summary>
    public void End()
    {
        lock (_gate)
        {
            _waiting.Clear();
            _splitting = false;
        }
    }

    private static async Task PublishAsync(EmbeddedBroker broker, IEnumerable<MqttApplicationMessage> messages, TimeSpan delay)
    {
        await Task.Delay(delay);
        foreach (MqttApplicationMessage message in messages)
        {
            await PublishAsync(broker, message);
        }
    }

    /// <summary>Late by anything from half a time-out to four, which is after the last retry.</summary>
    private static TimeSpan Lateness(Fault fault) => Clocks.HurriedTimeout * (0.5 + (fault.Detail % 8 / 2.0));

    /// <summary>Counts one message for the faults that it concerns, and strikes those whose moment it is.</summary>
    private Fault[] Strike(Func<Fault, bool> concerns)
    {
        lock (_gate)
        {
            Fault[] due = [.. _waiting.Keys.Where(concerns).ToArray().Where(CountMessage)];
            foreach (Fault fault in due)
            {
                _waiting.Remove(fault);
                Striking(fault, _stage);
            }

            return due;
        }
    }

    /// <summary>Whether the fault is due. One whose stage had too few messages strikes at the first of the next.</summary>
    private bool CountMessage(Fault fault) =>
        fault.IsOnTable || _stage > fault.Stage || (_stage == fault.Stage && _waiting[fault]++ >= fault.Message);

    private void Attach(Emulator instrument, bool isCoil, SkippingClock clock, Rack rack)
    {
        string before = "";
        Fault[] StrikeHere(Func<Fault, bool> concerns) => Strike(fault => fault.OnCoil == isCoil && concerns(fault));
        instrument.Interceptor = (message, execute) =>
        {
            string? damaged = Tampering.DropEntry(message, before);
            clock.Skip(FollowsUnansweredStep(message, before) ? CommandTime : TimeSpan.Zero);
            before = message;
            if (damaged is not null && StrikeHere(fault => fault.IsOnTable).Any(fault => fault.Kind == FaultKind.DroppedEntry))
            {
                message = damaged;
            }

            StrikeHere(fault => fault is { IsOutage: true, IsOnTable: false } && !StrikesAfter(fault));
            long fromNs = rack.NowNs;
            string reply = CableOf(isCoil).Carry(message, execute);
            if (isCoil && (_coil.HidesLostStep || _coil.CarriedBlindJump))
            {
                JumpedBlindly(fromNs, rack.NowNs);
            }

            StrikeHere(fault => fault is { IsOutage: true, IsOnTable: false } && StrikesAfter(fault));
            return reply.Length > 0 ? StrikeHere(fault => fault.IsOnReply).Aggregate(reply, Disturb) : reply;
        };
    }

    // Steps that wait for no reply are sent with pauses, but an emulator that is short of processor time reads them all at once.
    private static bool FollowsUnansweredStep(string message, string before) =>
        before.Contains("OFFS ", StringComparison.Ordinal) && !message.Contains('?', StringComparison.Ordinal);

    // A silence begins with a message that gets no answer, so that its deadline counts from when the gateway can first know.
    private static bool StrikesAfter(Fault fault) =>
        fault.Detail % 2 == 1 && fault.Kind is not (FaultKind.SilentCable or FaultKind.AllRepliesLost);

    private string Disturb(string reply, Fault fault)
    {
        _splitting |= fault.Kind == FaultKind.SplitReply;
        Thread.Sleep(fault.Kind == FaultKind.LateReply ? Lateness(fault) : TimeSpan.Zero);
        return fault.Kind switch
        {
            FaultKind.LostReply => "",
            FaultKind.GarbledReply when reply.Length > 0 => Tampering.Garble(reply, fault.Detail),
            FaultKind.DoubledReply => reply + reply,
            _ => reply,
        };
    }

    private void OnPublish(EmbeddedBroker broker, InterceptingPublishEventArgs published)
    {
        MqttApplicationMessage message = published.ApplicationMessage;
        bool isReply = message.ResponseTopic is null && message.CorrelationData is not null;
        MqttApplicationMessage[] earlier;
        lock (_gate)
        {
            _overheard.Add(message);
            earlier = [.. _overheard.TakeLast(60)];
        }

        foreach (Fault fault in Strike(fault => fault.IsOnBroker && (isReply || fault.Kind != FaultKind.GarbledMqttReply)))
        {
            switch (fault.Kind)
            {
                case FaultKind.LostMqttMessage:
                    published.ProcessPublish = false;
                    break;
                case FaultKind.LateMqttMessage:
                    published.ProcessPublish = false;
                    _ = PublishAsync(broker, [message], Lateness(fault));
                    break;
                case FaultKind.GarbledMqttReply:
                    string payload = Encoding.Latin1.GetString(message.Payload.ToArray());
                    message.PayloadSegment = Encoding.Latin1.GetBytes(Tampering.Garble(payload, fault.Detail));
                    break;
                default:
                    // This message again, and with it the arm and trigger requests of earlier shots.
                    _ = PublishAsync(broker, earlier, TimeSpan.Zero);
                    break;
            }
        }
    }
}
