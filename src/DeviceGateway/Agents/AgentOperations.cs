using System.IO.Hashing;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Mqtt;

namespace Bridge.DeviceGateway.Agents;

/// <summary>What each request does to the agent's instrument. One runs at a time.</summary>
internal sealed class AgentOperations(IInstrument instrument, Capabilities model, double safeLevel, AgentHooks? hooks = null)
{
    private byte[]? _incoming;
    private uint _incomingCrc;
    private int _received;
    private (Table Table, uint Crc)? _uploaded;
    private volatile bool _isSafe;

    /// <summary>Whether the instrument was confirmed safe, and has been asked to change nothing since.</summary>
    public bool IsSafe => _isSafe;

    public async Task<Reply> RunAsync(Request request, CancellationToken cancellation)
    {
        switch (request.Op)
        {
            case "hello":
                await EnsureSafeAsync();
                goto case "identify";
            case "identify":
                return new Reply { Identity = await instrument.ConnectAsync(cancellation), SafeLevel = safeLevel };
            case "state":
                return new Reply { State = Protocol.Word(await instrument.ReadStateAsync(cancellation)) };
            case "verify":
                var table = _uploaded is { } uploaded && uploaded.Crc == request.Crc32
                    ? uploaded.Table
                    : throw new InstrumentException(InstrumentFault.Mismatch, "The agent does not hold that table.");
                return new Reply { Compared = await instrument.VerifyAsync(table, cancellation) };
            case "begin":
                Begin(request);
                break;
            case "piece":
                Add(request);
                break;
            case "upload":
                await UploadAsync(cancellation);
                break;
            case "arm":
                await RequireUnchangedFileAsync(cancellation);
                await instrument.ArmAsync(TriggerOf(request), cancellation);
                break;
            case "trigger":
                await instrument.TriggerAsync(cancellation);
                NoteLevel(played: true);
                break;
            case "disarm":
                // A gateway disarms when the table has started, and otherwise asks for the safe level.
                NoteLevel(played: true);
                await instrument.DisarmAsync(cancellation);
                break;
            case "safe":
                _isSafe = false;
                await EnsureSafeAsync();
                break;
            default:
                throw Refusal("The agent does not know this op.");
        }

        return new Reply();
    }

    /// <summary>Cannot be cancelled: nothing may leave the output half-way down.</summary>
    public async Task EnsureSafeAsync()
    {
        (_incoming, _uploaded) = (null, null);
        if (!_isSafe)
        {
            await instrument.MakeSafeAsync(CancellationToken.None);
            _isSafe = true;
            hooks?.LevelChanged?.Invoke(null, false);
        }
    }

    private static InstrumentException Refusal(string message) => new(InstrumentFault.Refused, message);

    private static Trigger TriggerOf(Request request) =>
        (Protocol.Parse<TriggerSource>(request.Source), Protocol.Parse<TriggerEdge>(request.Edge)) is ({ } source, { } edge)
            ? new Trigger(source, edge)
            : throw Refusal("arm needs a source, external or software, and an edge, rising or falling.");

    private void Begin(Request request)
    {
        _incoming = null;
        (_incoming, _incomingCrc, _received) = request is { Bytes: { } bytes, Crc32: { } crc } && TableBytes.IsPossibleLength(bytes, model)
            ? (new byte[bytes], crc, 0)
            : throw Refusal($"begin needs a crc32, and the bytes of a table of 1 to {model.MaxEntries} steps.");
    }

    private void Add(Request request)
    {
        if (_incoming is null || request.Data is not { } data || request.At != _received || data.Length > _incoming.Length - _received)
        {
            throw Refusal("A piece must follow begin, start where the last one ended, and lie inside the table.");
        }

        if (Crc32.HashToUInt32(data) != request.Crc32)
        {
            throw new InstrumentException(InstrumentFault.Garbled, "The piece does not match its checksum.");
        }

        data.CopyTo(_incoming, _received);
        _received += data.Length;
    }

    private async Task UploadAsync(CancellationToken cancellation)
    {
        byte[] bytes = _incoming is not null && _received == _incoming.Length ? _incoming : throw Refusal("The table is not complete.");
        (_incoming, _uploaded) = (null, null);
        if (Crc32.HashToUInt32(bytes) != _incomingCrc)
        {
            throw new InstrumentException(InstrumentFault.Garbled, "The table does not match its checksum.");
        }

        var table = TableBytes.Decode(bytes);
        await RequireUnchangedFileAsync(cancellation);
        _isSafe = false;
        await instrument.UploadAsync(table, cancellation);
        _uploaded = (table, _incomingCrc);
        NoteLevel(played: false);
    }

    private void NoteLevel(bool played)
    {
        if (_uploaded is { } uploaded)
        {
            hooks?.LevelChanged?.Invoke(uploaded.Table, played);
        }
    }

    // In a thread of its own, so that going safe can overtake a disk that hangs.
    private async Task RequireUnchangedFileAsync(CancellationToken cancellation)
    {
        if (hooks?.FindFileChange is { } find && await Task.Run(find, cancellation).WaitAsync(cancellation) is { } change)
        {
            throw Refusal(change);
        }
    }
}
