using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;
using static System.FormattableString;

namespace Bridge.DeviceGateway.Drivers.DdsSweeper;

/// <summary>The DDS-Sweeper, a Raspberry Pi Pico with an AD9959, on its first output.</summary>
internal sealed partial class DdsSweeperDriver : IDirectInstrument
{
    private const int ReplyBytes = 24;
    private const int MostStartUpWaits = 10;

    // After a start the firmware synchronises the DDS, and is deaf to a trigger and to an abort meanwhile: see background() and
    // sync() in dds-sweeper.c of version 0.4.0.
    private static readonly TimeSpan StartUp = TimeSpan.FromMilliseconds(2);

    private static readonly Capabilities Model = InstrumentModels.DdsSweeper;

    private readonly CommandChannel _link;
    private readonly SweeperMemory _memory;
    private readonly TimeProvider _clock;
    private readonly int _safeCode;
    private readonly double _carrierMhz;
    private (int Code, long DurationNs)[] _entries = [];
    private Phase _phase;

    private DdsSweeperDriver(InstrumentSettings settings, DriverContext context)
    {
        // Every version answers "version". Those before 0.4 have no "board", and an unknown command's reply is no identity.
        var dialect = new Dialect("DDS-Sweeper", "\n", "version", AnyVersion(), RightVersion(), SweeperMemory.EntryBytes * Model.MaxEntries)
        {
            Remedy = "It must have firmware 0.4 or later. Update that, or check driver and link.",
        };
        _link = new CommandChannel(settings.Link, dialect, context);
        _memory = new SweeperMemory(_link, settings.CarrierMhz);
        _clock = context.Clock;
        _safeCode = settings.Limits.SafeCode;
        _carrierMhz = settings.CarrierMhz;
    }

    private enum Phase
    {
        Idle,
        AwaitsCommand,
        Listens,
        Started,
        Disarmed,
    }

    private enum Status
    {
        Stopped = 0,
        Starting = 1,
        WaitingOrRunning = 2,
        Aborted = 4,
        Finishing = 5,
    }

    public static Driver Driver { get; } = new(Model, (settings, context) => new DdsSweeperDriver(settings, context));

    public CommandChannel Link => _link;

    public bool MayBeArmed => _phase == Phase.Listens;

    public bool CanStepWithoutReplies => true;

    public async Task<string> ConnectAsync(CancellationToken cancellation)
    {
        string version = await _link.IdentifyAsync(cancellation);
        return $"DDS-Sweeper on {await _link.AskTwiceAsync("board", reply => reply, cancellation)}, firmware {version}";
    }

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        await MoveToAsync(table.Steps[0].Code, cancellation);
        _entries = [.. table.Entries(Model.MaxEntryNs!.Value)];
        await _memory.WriteAsync(_entries, cancellation);
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        await _memory.CompareAsync(_entries, cancellation);
        return "every entry";
    }

    public async Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        // It has no lock and no name for a table, so only the entries can prove whose it holds. Once it waits, it refuses any edit.
        await ExpectLevelStepAsync(cancellation);
        await RequireClockAsync(cancellation);
        await _memory.CompareAsync(_entries, cancellation);
        if (trigger.Source == TriggerSource.Software)
        {
            _phase = Phase.AwaitsCommand;
            return;
        }

        _phase = Phase.Listens;
        await _memory.SetOnceAsync("hwstart", cancellation);
        if (await AwaitStartUpAsync(cancellation) == Status.Starting)
        {
            throw _link.Mismatch("that it is still starting", "begun to wait for the trigger");
        }
    }

    public Task TriggerAsync(CancellationToken cancellation)
    {
        _phase = Phase.Started;
        return _memory.SetOnceAsync("start", cancellation);
    }

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        var status = await ReadStatusAsync(cancellation);
        var state = await ReadPlayStateAsync(status, cancellation);
        if (_phase == Phase.Idle)
        {
            return state;
        }

        await RequireClockAsync(cancellation);
        if (status == Status.Aborted && _phase != Phase.Disarmed)
        {
            throw _link.Changed("its table was aborted");
        }

        if (_phase == Phase.Started && state == PlayState.Idle)
        {
            throw _link.Changed("it does not count the steps of its table as played");
        }

        if (_phase == Phase.Listens && state is PlayState.Playing or PlayState.Finished)
        {
            _phase = Phase.Started;
        }

        return state;
    }

    public async Task DisarmAsync(CancellationToken cancellation)
    {
        if (await ReadPlayStateAsync(await ReadStatusAsync(cancellation), cancellation) == PlayState.Armed)
        {
            await StopAsync(cancellation);
            _phase = _phase == Phase.Idle ? Phase.Idle : Phase.Disarmed;
        }
    }

    public Task MakeSafeAsync(CancellationToken cancellation) => MoveToAsync(_safeCode, cancellation);

    public Task SendDisarmAsync()
    {
        _phase = Phase.Idle;
        return _link.SendUnansweredAsync("abort");
    }

    // Static settings, since a table that could not be read back must not be started. The word is the fraction times 1,024.
    public Task SendSafeLevelAsync() => _link.SendUnansweredAsync(
        ["abort", Invariant($"setamp 0 {_safeCode / 1024.0:R}"), Invariant($"setfreq 0 {_carrierMhz * 1e6:0.###}")], StartUp);

    public ValueTask DisposeAsync()
    {
        _link.Dispose();
        return ValueTask.CompletedTask;
    }

    [GeneratedRegex(@"[0-9]\.[0-9]+\.[0-9]+$", RegexOptions.NonBacktracking)]
    private static partial Regex AnyVersion();

    [GeneratedRegex(@"^(0\.([4-9]|[1-9][0-9])|[1-9]\.[0-9]+)\.[0-9]+$")]
    private static partial Regex RightVersion();

    // The clock's source, its reference in hertz, and the multiplier.
    [GeneratedRegex(@"^[01] (?<hz>[0-9]{1,10}(\.[0-9]+)?) (?<times>[0-9]{1,2})$")]
    private static partial Regex ClockStatus();

    private async Task<PlayState> ReadPlayStateAsync(Status status, CancellationToken cancellation)
    {
        if (status == Status.Starting)
        {
            return _phase == Phase.Started ? PlayState.Playing : PlayState.Armed;
        }

        // While a table plays, the count differs from one reply to the next.
        if (status is Status.WaitingOrRunning or Status.Finishing)
        {
            bool began = await _link.PollAsync("numtriggers", ReplyBytes, reply => Number("numtriggers", reply) > 0, cancellation);
            return began ? PlayState.Playing : PlayState.Armed;
        }

        int played = await ReadNumberAsync("numtriggers", cancellation);
        return (_phase, status) switch
        {
            (Phase.AwaitsCommand, Status.Stopped) when played == 1 => PlayState.Armed,
            (Phase.Listens or Phase.Started, Status.Stopped) when played == _entries.Length => PlayState.Finished,
            _ => PlayState.Idle,
        };
    }

    private async Task RequireClockAsync(CancellationToken cancellation)
    {
        static double Value(Group digits) => double.Parse(digits.Value, CultureInfo.InvariantCulture);
        double Megahertz(string reply) => ClockStatus().Match(reply) is { Success: true, Groups: var parts }
            ? Value(parts["hz"]) * Value(parts["times"]) / 1e6
            : throw _link.Garbled("clkstatus", reply);
        double clockMhz = await _link.PollAsync("clkstatus", ReplyBytes, Megahertz, cancellation);
        if (Math.Abs(clockMhz - SweeperMemory.DdsClockMhz) > 1e-3)
        {
            throw _link.Changed(Invariant($"its DDS clock runs at {clockMhz} MHz, and should run at {SweeperMemory.DdsClockMhz}"));
        }
    }

    /// <summary>Gives the status once it is no longer starting, or after so long that it is stuck.</summary>
    private async Task<Status> AwaitStartUpAsync(CancellationToken cancellation)
    {
        var status = await ReadStatusAsync(cancellation);
        for (int waits = 0; status == Status.Starting && waits < MostStartUpWaits; waits++)
        {
            await _clock.PauseAsync(StartUp, cancellation);
            status = await ReadStatusAsync(cancellation);
        }

        return status;
    }

    private async Task StopAsync(CancellationToken cancellation)
    {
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
            if (await AwaitStartUpAsync(cancellation) is Status.Stopped or Status.Aborted)
            {
                return;
            }

            await _memory.SetAsync(remedy, cancellation);
        }
    }

    // The output keeps the last step of a table, so a table of one step sets a level.
    private async Task MoveToAsync(int code, CancellationToken cancellation)
    {
        _phase = Phase.Idle;
        await StopAsync(cancellation);
        await _memory.SetAsync("setchannels 1", cancellation);
        await _memory.SetAsync("mode 0 1", cancellation);
        (int, long)[] level = [(code, Model.MinSampleNs)];
        await _memory.WriteAsync(level, cancellation);
        await _memory.CompareAsync(level, cancellation);
        await _memory.SetAsync("start", cancellation);
        await AwaitStartUpAsync(cancellation);
        await _clock.PauseAsync(TimeSpan.FromMilliseconds(1), cancellation);
        await ExpectLevelStepAsync(cancellation);
    }

    // The count of steps played survives an upload, but not a restart.
    private async Task ExpectLevelStepAsync(CancellationToken cancellation)
    {
        await _link.ExpectAsync("status", "0", reply => reply == "0", cancellation);
        await _link.ExpectAsync("numtriggers", "1", reply => reply == "1", cancellation);
    }

    private async Task<Status> ReadStatusAsync(CancellationToken cancellation) => (Status)await ReadNumberAsync("status", cancellation);

    private Task<int> ReadNumberAsync(string query, CancellationToken cancellation) =>
        _link.PollAsync(query, ReplyBytes, reply => Number(query, reply), cancellation);

    private int Number(string query, string reply) =>
        int.TryParse(reply, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : throw _link.Garbled(query, reply);
}
