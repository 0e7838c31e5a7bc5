using System.IO.Hashing;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Mqtt;

/// <summary>An instrument behind an agent, or one whose firmware speaks the agent's protocol.</summary>
internal sealed class MqttInstrument(Driver driver, MqttAddress address, OutputLimits limits, DriverContext context) : IInstrument
{
    // The JSON of a piece, apart from its data and with every number at its longest.
    private const int PieceOverheadBytes = 128;
    private const int MaxTextLength = 500;
    private AgentLink? _link;
    private ITimer? _heartbeat;
    private volatile Presence? _session;
    private string? _usedOffer;
    private long _seq;
    private bool _awaitsEdge;
    private bool _playsUnseen;

    private AgentLink Link => _link ??= new AgentLink(address, context);

    public async Task<string> ConnectAsync(CancellationToken cancellation) =>
        Plain((await CallAsync(new Request("identify"), cancellation)).Identity);

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        _awaitsEdge = _playsUnseen = false;
        byte[] bytes = TableBytes.Encode(table);
        await CallAsync(new Request("begin") { Bytes = bytes.Length, Crc32 = Crc32.HashToUInt32(bytes) }, cancellation);
        for (int at = 0; at < bytes.Length;)
        {
            at += await SendPieceAsync(bytes, at, cancellation);
        }

        await CallInSessionAsync(new Request("upload"), cancellation);
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        var request = new Request("verify") { Crc32 = Crc32.HashToUInt32(TableBytes.Encode(table)) };
        return Plain((await CallInSessionAsync(request, cancellation)).Compared);
    }

    public Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        _awaitsEdge = trigger.Source == TriggerSource.External;
        var request = new Request("arm") { Source = Protocol.Word(trigger.Source), Edge = Protocol.Word(trigger.Edge) };
        return CallInSessionAsync(request, cancellation);
    }

    public Task TriggerAsync(CancellationToken cancellation) => CallInSessionAsync(new Request("trigger"), cancellation);

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        // A generator that an edge has started says "idle", and so would a new session, in which it has been made safe.
        var request = new Request("state");
        var reply = await (_playsUnseen ? CallInSessionAsync(request, cancellation) : CallAsync(request, cancellation));
        return Protocol.Parse<PlayState>(reply.State)
            ?? throw new InstrumentException(InstrumentFault.Garbled, $"{Link.Name} gave a state that makes no sense.");
    }

    public Task DisarmAsync(CancellationToken cancellation)
    {
        _playsUnseen = _awaitsEdge && !driver.Capabilities.ReportsExternalTrigger;
        return CallInSessionAsync(new Request("disarm"), cancellation, mayOpen: _session is null);
    }

    public Task MakeSafeAsync(CancellationToken cancellation)
    {
        _awaitsEdge = _playsUnseen = false;
        return CallAsync(new Request("safe"), cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        _heartbeat?.Dispose();
        if (_session is { } session && context.GatewayName is not null)
        {
            await Link.LeaveAsync(session.Session);
        }

        await (_link?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    // It comes from the network, and goes to terminals and logs.
    private static string Plain(string? text) =>
        string.Concat((text ?? "").Take(MaxTextLength).Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>Returns how many bytes were taken: none if the broker turns out to have a limit that it did not state.</summary>
    private async Task<int> SendPieceAsync(byte[] bytes, int at, CancellationToken cancellation)
    {
        var agent = _session!;
        int room = Link.PayloadRoom(agent);
        int length = Math.Min(bytes.Length - at, (room - PieceOverheadBytes) / 4 * 3);
        if (length <= 0)
        {
            throw Refusal("or its broker takes packets too small to carry a table. Raise the broker's limit, or use a shorter topic.");
        }

        byte[] data = bytes[at..(at + length)];
        try
        {
            await CallInSessionAsync(new Request("piece") { At = at, Data = data, Crc32 = Crc32.HashToUInt32(data) }, cancellation);
            return length;
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Link && Link.PayloadRoom(agent) < room)
        {
            return 0;
        }
    }

    /// <summary>For a request that makes sense in a new session too, in which the instrument is safe and holds no table.</summary>
    private async Task<Reply> CallAsync(Request request, CancellationToken cancellation)
    {
        if (_session is not null && await SendAsync(request, cancellation) is { Fault: not Protocol.Stale } reply)
        {
            return Accept(reply);
        }

        return await CallInSessionAsync(request, cancellation, mayOpen: true);
    }

    private async Task<Reply> CallInSessionAsync(Request request, CancellationToken cancellation, bool mayOpen = false)
    {
        if (mayOpen)
        {
            await OpenSessionAsync(cancellation);
        }

        return Accept(_session is null ? new Reply { Fault = Protocol.Stale } : await SendAsync(request, cancellation));
    }

    private async Task<Reply> SendAsync(Request request, CancellationToken cancellation)
    {
        var reply = await Link.AskAsync(
            request with { Session = _session!.Session, Seq = ++_seq }, once: request.Op == "trigger", cancellation);
        if (reply.Fault == Protocol.Stale)
        {
            _session = null;
        }

        return reply;
    }

    private Reply Accept(Reply reply) => reply.Fault switch
    {
        null => reply,
        Protocol.Stale => throw new InstrumentException(
            InstrumentFault.Link,
            $"{Link.Name} has ended the session: it restarted, lost the broker, or was taken over by another gateway."),
        _ => throw new InstrumentException(
            Protocol.Parse<InstrumentFault>(reply.Fault) ?? InstrumentFault.Refused, $"{Link.Name} reports: {Plain(reply.Message)}"),
    };

    private async Task OpenSessionAsync(CancellationToken cancellation)
    {
        _heartbeat ??= context.LinkClock.CreateTimer(_ => Ping(), null, context.SilenceTimeout / 4, context.SilenceTimeout / 4);
        try
        {
            Reply hello;
            int attempts = 0;
            do
            {
                var offer = _session = Suitable(await Link.FindAgentAsync(_usedOffer, cancellation));
                _seq = 0;
                hello = await SendAsync(Hello(), cancellation);
                _usedOffer = offer.Session;
            }
            while (hello.Fault == Protocol.Stale && ++attempts < Patience.Attempts);

            // Otherwise "safe" would mean one thing here and another there.
            if (!(Math.Abs((Accept(hello).SafeLevel ?? double.NaN) - limits.Safe) <= 1e-6))
            {
                throw Refusal(Invariant(
                    $"has the safe level {hello.SafeLevel:G6}, and the gateway {limits.Safe:G6}. Give both the same apparatus file."));
            }
        }
        catch
        {
            _session = null;
            throw;
        }
    }

    private Request Hello() => new("hello")
    {
        SilenceMs = (int)context.SilenceTimeout.TotalMilliseconds,
        Gateway = context.GatewayName is { } name ? Protocol.ShortName(name) : null,
    };

    private Presence Suitable(Presence agent) => agent switch
    {
        { Protocol: not Protocol.Version } =>
            throw Refusal($"speaks protocol {agent.Protocol}, and this program {Protocol.Version}. Update the older one."),
        _ when agent.Driver != driver.Name =>
            throw Refusal($"drives a '{Plain(agent.Driver)}', not a {driver.Name}. Give both the same apparatus file."),
        _ => agent,
    };

    private void Ping()
    {
        if (_session is { } session)
        {
            _ = Link.PingAsync(session.Session);
        }
    }

    private InstrumentException Refusal(string reason) => new(InstrumentFault.Refused, $"{Link.Name} {reason}");
}
