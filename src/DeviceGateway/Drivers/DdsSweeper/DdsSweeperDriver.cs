using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.DdsSweeper;

/// <summary>The DDS-Sweeper, a Raspberry Pi Pico with an AD9959, on its first output. Its table cannot be read, so it is sent for every shot.</summary>
internal sealed partial class DdsSweeperDriver(InstrumentSettings settings, DriverContext context) : IInstrument
{
    private const int EntryBytes = 12;
    private const int TickNs = 8;
    private const long MaxEntryNs = (long)uint.MaxValue * TickNs;
    private const double DdsClockMhz = 500;

    private static readonly Capabilities Model = new()
    {
        Output = OutputKind.RfAmplitude,
        MaxCode = 1023,
        CarrierMhz = (1, 200),
        Channels = 1,
        MaxEntries = 5000,
        MaxEntryNs = MaxEntryNs,

        // The firmware would lengthen a shorter step without a word.
        MinSampleNs = 4000,
        TickNs = TickNs,
        TriggerEdges = [TriggerEdge.Rising],
        ReportsExternalTrigger = true,
        HoldsLastLevel = true,
        HoldsLevelDuringUpload = true,
        HasSerialPort = true,
    };

    private readonly CommandChannel _link =
        new(settings.Link, new Dialect("DDS-Sweeper", "\n", "board", Board(), Board(), EntryBytes * Model.MaxEntries), context);

    private int _entryCount;
    private Phase _phase;

    private enum Phase
    {
        Idle,
        AwaitsCommand,
        Started,
    }

    private enum Status
    {
        Stopped = 0,
        Starting = 1,
        WaitingOrRunning = 2,
        Aborted = 4,
        Finishing = 5,
    }

    public static Driver Driver { get; } = new("dds-sweeper", Model, (settings, context) => new DdsSweeperDriver(settings, context));

    public async Task<string> ConnectAsync(CancellationToken cancellation) =>
        $"DDS-Sweeper on {await _link.IdentifyAsync(cancellation)}, firmware {await _link.AskTwiceAsync("version", reply => reply, cancellation)}";

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        await MoveToAsync(table.Steps[0].Code, cancellation);
        await WriteAsync([.. table.Entries(MaxEntryNs)], cancellation);
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        await ExpectLevelStepAsync(cancellation);
        return "that it has not restarted (its table cannot be read)";
    }

    public async Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        await ExpectLevelStepAsync(cancellation);
        if (trigger.Source == TriggerSource.Software)
        {
            _phase = Phase.AwaitsCommand;
            return;
        }

        await StartOnceAsync("hwstart", cancellation);
    }

    public Task TriggerAsync(CancellationToken cancellation) => StartOnceAsync("start", cancellation);

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        var status = await ReadStatusAsync(cancellation);
        int played = await ReadNumberAsync("numtriggers", cancellation);
        return (_phase, status) switch
        {
            (Phase.AwaitsCommand, Status.Stopped) when played == 1 => PlayState.Armed,
            (_, Status.Starting) => PlayState.Armed,
            (_, Status.WaitingOrRunning or Status.Finishing) => played == 0 ? PlayState.Armed : PlayState.Playing,
            (Phase.Started, Status.Stopped) when played == _entryCount => PlayState.Finished,
            _ => PlayState.Idle,
        };
    }

    public async Task DisarmAsync(CancellationToken cancellation)
    {
        if (await ReadStateAsync(cancellation) == PlayState.Armed)
        {
            await StopAsync(cancellation);
        }
    }

    public Task MakeSafeAsync(CancellationToken cancellation) =>
        MoveToAsync((int)Math.Min(Math.Round(settings.Limits.Safe), Math.Floor(settings.Limits.Max)), cancellation);

    public ValueTask DisposeAsync()
    {
        _link.Dispose();
        return ValueTask.CompletedTask;
    }

    [GeneratedRegex("pico[12]$")]
    private static partial Regex Board();

    [GeneratedRegex("^(Unrecognized|Cannot|Missing|Invalid|Insufficient|Instruction table)")]
    private static partial Regex Complaint();

    private async Task StopAsync(CancellationToken cancellation)
    {
        _phase = Phase.Idle;
        await _link.RepeatableAsync("debug off", 0, async (wire, token) =>
        {
            // Debugging is on after each restart, and puts lines of its own before the replies.
            await wire.WriteLineAsync("debug off", token);
            await _link.SkipRepliesAsync(wire, token);
            return true;
        }, cancellation);

        // A start without an end marker hangs until a reset. That cuts the RF, so it comes last.
        foreach (string remedy in (string[])["abort", "reset"])
        {
            if (await ReadStatusAsync(cancellation) is Status.Stopped or Status.Aborted)
            {
                return;
            }

            await SetAsync(remedy, cancellation);
        }
    }

    // The output keeps the last step of a table, so a table of one step sets a level.
    private async Task MoveToAsync(int code, CancellationToken cancellation)
    {
        await StopAsync(cancellation);
        await SetAsync("setchannels 1", cancellation);
        await SetAsync("mode 0 1", cancellation);
        await WriteAsync([(code, Model.MinSampleNs)], cancellation);
        await SetAsync("start", cancellation);
        await context.Clock.PauseAsync(TimeSpan.FromMilliseconds(1), cancellation);
        await ExpectLevelStepAsync(cancellation);
    }

    // The count of steps played survives an upload, but not a restart.
    private async Task ExpectLevelStepAsync(CancellationToken cancellation)
    {
        await _link.ExpectAsync("status", "0", reply => reply == "0", cancellation);
        await _link.ExpectAsync("numtriggers", "1", reply => reply == "1", cancellation);
    }

    private async Task WriteAsync((int Code, long DurationNs)[] entries, CancellationToken cancellation)
    {
        byte[] block = new byte[EntryBytes * entries.Length];
        for (int index = 0; index < entries.Length; index++)
        {
            var entry = block.AsSpan(EntryBytes * index);
            BinaryPrimitives.WriteUInt32LittleEndian(entry, (uint)Math.Round(settings.CarrierMhz * (1L << 32) / DdsClockMhz));
            BinaryPrimitives.WriteUInt16LittleEndian(entry[4..], (ushort)entries[index].Code);
            BinaryPrimitives.WriteUInt32LittleEndian(entry[8..], (uint)(entries[index].DurationNs / TickNs));
        }

        string command = $"setb 0 {entries.Length}";
        await _link.BlockAsync(command, block.Length, async (wire, token) =>
        {
            Check(command, await _link.AskAsync(wire, command, token), $"ready for {block.Length} bytes");
            await wire.WriteBlockAsync(null, block, token);
            return Check(command, await _link.ReadReplyAsync(wire, token));
        }, cancellation);

        // After the data, which could overwrite it.
        await SetAsync($"set 4 {entries.Length}", cancellation);
        _entryCount = entries.Length;
    }

    private async Task StartOnceAsync(string command, CancellationToken cancellation)
    {
        _phase = Phase.Idle;
        await _link.OnceAsync(command, async (wire, token) => Check(command, await _link.AskAsync(wire, command, token)), cancellation);
        _phase = Phase.Started;
    }

    private Task<bool> SetAsync(string command, CancellationToken cancellation) => _link.AskAsync(command, reply => Check(command, reply), cancellation);

    private async Task<Status> ReadStatusAsync(CancellationToken cancellation) => (Status)await ReadNumberAsync("status", cancellation);

    private Task<int> ReadNumberAsync(string query, CancellationToken cancellation) => _link.AskTwiceAsync(
        query,
        reply => int.TryParse(reply, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : throw _link.Garbled(query, reply),
        cancellation);

    private bool Check(string command, string reply, string expected = "ok") =>
        reply == expected ? true : throw (Complaint().IsMatch(reply) ? _link.Refused(command, reply) : _link.Garbled(command, reply));
}
