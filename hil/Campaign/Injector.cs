using System.Buffers;
using System.Text;
using Bridge.Cli.Simulated;
using Bridge.Simulator.Instruments;
using MQTTnet;
using MQTTnet.Server;

namespace Bridge.Hil.Campaign;

/// <summary>Sits in front of both instruments and inside the broker, counts messages, and strikes when a fault's moment comes.</summary>
internal sealed class Injector
{
    private const string Sender = "injector";

    private readonly Lock _gate = new();
    private readonly List<MqttApplicationMessage> _overheard = [];
    private Fault? _waiting;
    private Stage _stage;
    private int _seen;
    private volatile bool _splitting;

    /// <summary>Carries out an outage. It is called on the instrument's thread, before the message is executed or after.</summary>
    public Action<Fault> Outage { get; set; } = _ => { };

    /// <summary>Whether the fault's moment has come.</summary>
    public bool Struck { get; private set; }

    /// <summary>Until when each instrument is booting, and deaf.</summary>
    public Dictionary<Emulator, Task> Booting { get; } = [];

    public Stream Wire(string device, Stream stream) => new Tampering.SplittingStream(stream, () => _splitting);

    public void Attach(EmulatedBench bench)
    {
        Attach(bench.Simulator.Coil, isCoil: true);
        Attach(bench.Simulator.Lattice, isCoil: false);
        Attach(bench.Broker.Server);
    }

    public void Attach(MqttServer server) => server.InterceptingPublishAsync += published =>
    {
        if (published.ClientId != Sender && !published.ApplicationMessage.Retain)
        {
            OnPublish(server, published);
        }

        return Task.CompletedTask;
    };

    public void Begin(Fault fault)
    {
        lock (_gate)
        {
            (_waiting, _stage, _seen, Struck) = (fault, Stage.Upload, 0, false);
        }
    }

    public void Enter(Stage stage)
    {
        lock (_gate)
        {
            (_stage, _seen) = (stage, 0);
        }
    }

    /// <summary>No fault begins after this.</summary>
    public void End()
    {
        lock (_gate)
        {
            (_waiting, _splitting) = (null, false);
        }
    }

    private static async Task PublishAsync(MqttServer server, IEnumerable<MqttApplicationMessage> messages, TimeSpan delay)
    {
        await Task.Delay(delay);
        foreach (MqttApplicationMessage message in messages)
        {
            // The broker may have been stopped meanwhile.
            await Task.Run(() => server.InjectApplicationMessage(new InjectedMqttApplicationMessage(message) { SenderClientId = Sender }))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Late by anything from half a time-out to four, which is after the last retry.</summary>
    private static TimeSpan Lateness(Fault fault) => Installation.ReplyTimeout * (0.5 + (fault.Detail % 8 / 2.0));

    /// <summary>A fault whose stage had too few messages strikes at the first of the next.</summary>
    private Fault? Due(Func<Fault, bool> applies, bool counted = true)
    {
        lock (_gate)
        {
            if (_waiting is not { } fault || !applies(fault)
                || (counted && (_stage < fault.Stage || (_stage == fault.Stage && _seen++ < fault.Message))))
            {
                return null;
            }

            (_waiting, Struck) = (null, true);
            if (fault.IsOutage)
            {
                Outage(fault);
            }

            return fault;
        }
    }

    private void Attach(Emulator instrument, bool isCoil)
    {
        string before = "";
        Task booted = Booting[instrument] = Task.CompletedTask;
        instrument.Interceptor = (message, execute) =>
        {
            string? damaged = Tampering.DropEntry(message, before);
            before = message;
            if (damaged is not null
                && Due(fault => fault.OnCoil == isCoil && fault.Kind == FaultKind.DroppedEntry, counted: false) is not null)
            {
                return execute(damaged);
            }

            Due(fault => fault.OnCoil == isCoil && fault.IsOutage && fault.Detail % 2 == 0);

            // A boot takes far longer than any gap between two commands, so it swallows at least one, however busy this machine is.
            Task booting = Booting[instrument];
            string reply = booting.IsCompleted && booting == booted ? execute(message) : "";
            booted = booting;
            Due(fault => fault.OnCoil == isCoil && fault.IsOutage && fault.Detail % 2 == 1);
            return reply.Length > 0 && Due(fault => fault.OnCoil == isCoil && fault.IsOnReply) is { } due ? Disturb(reply, due) : reply;
        };
    }

    private string Disturb(string reply, Fault fault)
    {
        _splitting = fault.Kind == FaultKind.SplitReply;
        Thread.Sleep(fault.Kind == FaultKind.LateReply ? Lateness(fault) : TimeSpan.Zero);
        return fault.Kind switch
        {
            FaultKind.LostReply => "",
            FaultKind.GarbledReply => Tampering.Garble(reply, fault.Detail),
            FaultKind.DoubledReply => reply + reply,
            _ => reply,
        };
    }

    private void OnPublish(MqttServer server, InterceptingPublishEventArgs published)
    {
        MqttApplicationMessage message = published.ApplicationMessage;
        bool isReply = message.ResponseTopic is null && message.CorrelationData is not null;
        MqttApplicationMessage[] earlier;
        lock (_gate)
        {
            _overheard.Add(message);
            earlier = [.. _overheard.TakeLast(60)];
        }

        switch (Due(fault => fault.IsOnBroker && (isReply || fault.Kind != FaultKind.GarbledMqttReply)))
        {
            case { Kind: FaultKind.LostMqttMessage }:
                published.ProcessPublish = false;
                break;
            case { Kind: FaultKind.LateMqttMessage } fault:
                published.ProcessPublish = false;
                _ = PublishAsync(server, [message], Lateness(fault));
                break;
            case { Kind: FaultKind.GarbledMqttReply } fault:
                string payload = Encoding.Latin1.GetString(message.Payload.ToArray());
                message.PayloadSegment = Encoding.Latin1.GetBytes(Tampering.Garble(payload, fault.Detail));
                break;
            case { Kind: FaultKind.DoubledMqttMessages }:
                // This message again, and with it the arm and trigger requests of earlier shots.
                _ = PublishAsync(server, earlier, TimeSpan.Zero);
                break;
        }
    }
}
