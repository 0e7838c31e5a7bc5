using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.DdsSweeper;

/// <summary>The DDS-Sweeper, a Raspberry Pi Pico with an AD9959, on its first output.</summary>
internal sealed partial class DdsSweeperDriver : IInstrument
{
    private const long MaxEntryNs = (long)uint.MaxValue * SweeperMemory.TickNs;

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
        TickNs = SweeperMemory.TickNs,
        TriggerEdges = [TriggerEdge.Rising],
        ReportsExternalTrigger = true,
        HoldsLastLevel = true,
        HoldsLevelDuringUpload = true,
        HasSerialPort = true,
    };

    private readonly CommandChannel _link;
    private readonly SweeperMemory _memory;
    private readonly TimeProvider _clock;
    private readonly int _safeCode;
    private (int Code, long DurationNs)[] _entries = [];
    private Phase _phase;

    private DdsSweeperDriver(InstrumentSettings settings, DriverContext context)
    {
        var dialect = new Dialect("DDS-Sweeper", "\n", "board", Board(), Board(), SweeperMemory.EntryBytes * Model.MaxEntries);
        _link = new CommandChannel(settings.Link, dialect, context);
        (_memory, _clock, _safeCode) = (new SweeperMemory(_link, settings.CarrierMhz), context.Clock, settings.Limits.SafeCode);
    }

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
        $"DDS-Sweeper on {await _link.IdentifyAsync(cancellation)}, "
        + $"firmware {await _link.AskTwiceAsync("version", reply => reply, cancellation)}";

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        await MoveToAsync(table.Steps[0].Code, cancellation);
        _entries = [.. table.Entries(MaxEntryNs)];
        await _memory.WriteAsync(_entries, cancellation);
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        await _memory.CompareAsync(_entries, cancellation);
        return "every entry";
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
            (Phase.Started, Status.Stopped) when played == _entries.Length => PlayState.Finished,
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

    public Task MakeSafeAsync(CancellationToken cancellation) => MoveToAsync(_safeCode, cancellation);

    public ValueTask DisposeAsync()
    {
        _link.Dispose();
        return ValueTask.CompletedTask;
    }

    [GeneratedRegex("pico[12]$")]
    private static partial Regex Board();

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

            await _memory.SetAsync(remedy, cancellation);
        }
    }

    // The output keeps the last step of a table, so a table of one step sets a level.
    private async Task MoveToAsync(int code, CancellationToken cancellation)
    {
        await StopAsync(cancellation);
        await _memory.SetAsync("setchannels 1", cancellation);
        await _memory.SetAsync("mode 0 1", cancellation);
        (int, long)[] level = [(code, Model.MinSampleNs)];
        await _memory.WriteAsync(level, cancellation);
        await _memory.CompareAsync(level, cancellation);
        await _memory.SetAsync("start", cancellation);
        await _clock.PauseAsync(TimeSpan.FromMilliseconds(1), cancellation);
        await ExpectLevelStepAsync(cancellation);
    }

    // The count of steps played survives an upload, but not a restart.
    private async Task ExpectLevelStepAsync(CancellationToken cancellation)
    {
        await _link.ExpectAsync("status", "0", reply => reply == "0", cancellation);
        await _link.ExpectAsync("numtriggers", "1", reply => reply == "1", cancellation);
    }

    private async Task StartOnceAsync(string command, CancellationToken cancellation)
    {
        _phase = Phase.Idle;
        await _memory.SetOnceAsync(command, cancellation);
        _phase = Phase.Started;
    }

    private async Task<Status> ReadStatusAsync(CancellationToken cancellation) => (Status)await ReadNumberAsync("status", cancellation);

    private Task<int> ReadNumberAsync(string query, CancellationToken cancellation) => _link.AskTwiceAsync(
        query,
        reply => int.TryParse(reply, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw _link.Garbled(query, reply),
        cancellation);
}
