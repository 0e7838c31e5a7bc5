using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.MoglabsXrf;

/// <summary>The MOGLabs ARF and XRF synthesisers, in simple table mode.</summary>
internal sealed class XrfDriver : IDirectInstrument
{
    private static readonly Capabilities Model = InstrumentModels.MoglabsXrf;

    private readonly XrfChannel _xrf;
    private readonly XrfMemory _memory;
    private readonly XrfOutput _output;
    private readonly int _channel;
    private readonly int _safeWord;
    private XrfEntry[] _entries = [];
    private int _limitWord;
    private bool _verified;
    private Phase _phase;

    private XrfDriver(InstrumentSettings settings, DriverContext context)
    {
        _channel = settings.Channel;
        _safeWord = settings.Limits.SafeCode;
        _xrf = new XrfChannel(settings.Link, context);
        _memory = new XrfMemory(_xrf, _channel, settings.CarrierMhz);
        _output = new XrfOutput(_xrf, _memory, _channel, Model.WarmUp, context.Clock);
    }

    private enum Phase
    {
        Idle,
        Armed,
        Started,

        /// <summary>Disarmed by this driver, before it was seen to start.</summary>
        Disarmed,
    }

    public static Driver Driver { get; } = new(Model, (settings, context) => new XrfDriver(settings, context));

    public CommandChannel Link => _xrf.Channel;

    public bool MayBeArmed => _phase == Phase.Armed;

    public bool CanStepWithoutReplies => true;

    public Task<string> ConnectAsync(CancellationToken cancellation) => Link.IdentifyAsync(cancellation);

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        XrfEntry[] entries =
            [.. table.Entries(Model.MaxEntryNs!.Value).Select(entry => new XrfEntry(entry.Code, (int)(entry.DurationNs / 1000)))];
        await RequireWithinLimitAsync(entries.Max(entry => entry.Amplitude), cancellation);

        // Only a table that has played to its end is known not to have been edited since.
        bool untouched = _phase is Phase.Armed or Phase.Started;
        untouched &= await StopIfArmedAsync(cancellation) == TableStatus.Ready;
        bool unchanged = untouched && _verified && entries.SequenceEqual(_entries);
        _phase = Phase.Idle;
        _verified = false;
        _entries = entries;
        if (!untouched)
        {
            _output.ForgetLevel();
        }

        unchanged &= !await _output.PrepareAsync(cancellation);
        if (_output.RestingAt != entries[0].Amplitude)
        {
            unchanged = false;
            await _output.MoveToAsync(entries[0].Amplitude, cancellation);
        }

        _verified = unchanged && await _xrf.ReadEntryCountAsync(_channel, cancellation) == entries.Length;
        if (!_verified)
        {
            await _memory.WriteAsync(entries, cancellation);
        }

        // Otherwise each start blanks the RF for 2 µs (manual, p. 107). Set last, since clearing a table may reset its options.
        await _xrf.SetAsync(_output.NoBlanking, cancellation);
        await _output.WarmUpAsync(cancellation);
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        // Arming reads every entry in any case, and twice would double the time of a shot that repeats the last.
        if (_verified)
        {
            await _memory.CompareLengthAsync(_entries, cancellation);
            return "the length of a table that was read back before; arming compares every entry";
        }

        await CompareAsync(cancellation);
        return "every entry";
    }

    public async Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        // It has no lock, and takes commands by USB and by network at once. Only its entries can prove whose table it holds.
        await CompareAsync(cancellation);
        await RequireSameLimitAsync(cancellation);
        await _output.RequireOptionsAsync(cancellation);
        await _output.RequireWarmAsync(cancellation);
        if (_entries[0].Amplitude != _entries[^1].Amplitude)
        {
            _output.ForgetLevel();
        }

        // Never repeated: had the edge come in between, that would arm a second shot.
        _phase = Phase.Armed;
        await _xrf.SetOnceAsync($"TABLE,ARM,{_channel}", cancellation);
    }

    public Task TriggerAsync(CancellationToken cancellation) => _xrf.SetOnceAsync($"TABLE,START,{_channel}", cancellation);

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        var status = await _xrf.ReadTableStatusAsync(_channel, cancellation);
        var state = status switch
        {
            TableStatus.Armed => PlayState.Armed,
            TableStatus.Running => PlayState.Playing,
            _ => PlayState.Idle,
        };
        if (_phase == Phase.Idle)
        {
            return state;
        }

        // There is no run counter, and it is READY after a restart too. But then it has left table mode.
        if (state == PlayState.Idle && !await _xrf.IsInTableModeAsync(_channel, cancellation))
        {
            _verified = false;
            return _phase == Phase.Armed ? PlayState.Idle : throw Link.Changed("it has left table mode");
        }

        RequireOwnCourse(status);
        await _output.RequireOnAsync(cancellation);
        await RequireSameLimitAsync(cancellation);
        await _memory.CompareLengthAsync(_entries, cancellation);
        if (status == TableStatus.Armed)
        {
            await _output.RequireOptionsAsync(cancellation);
            return PlayState.Armed;
        }

        if (_phase == Phase.Disarmed)
        {
            return state;
        }

        _phase = Phase.Started;
        return status == TableStatus.Ready ? PlayState.Finished : state;
    }

    public Task DisarmAsync(CancellationToken cancellation) => StopIfArmedAsync(cancellation);

    public async Task MakeSafeAsync(CancellationToken cancellation)
    {
        ForgetShot();
        if (_safeWord == 0)
        {
            await _output.SwitchOffAsync(cancellation);
            return;
        }

        await RequireWithinLimitAsync(_safeWord, cancellation);
        await _output.PrepareAsync(cancellation);
        await _output.StopAsync(cancellation);
        await _output.MoveToAsync(_safeWord, cancellation);
    }

    public Task SendDisarmAsync()
    {
        ForgetShot();
        return Link.SendUnansweredAsync($"TABLE,STOP,{_channel}");
    }

    public Task SendSafeLevelAsync() => _output.SendLevelAsync(_safeWord);

    public ValueTask DisposeAsync()
    {
        _xrf.Dispose();
        return ValueTask.CompletedTask;
    }

    private void ForgetShot()
    {
        _phase = Phase.Idle;
        _verified = false;
        _output.ForgetLevel();
    }

    private async Task CompareAsync(CancellationToken cancellation)
    {
        _verified = false;
        await _memory.CompareAsync(_entries, cancellation);
        _verified = true;
    }

    private void RequireOwnCourse(TableStatus status)
    {
        if (status == TableStatus.Stopped && _phase != Phase.Disarmed)
        {
            throw Link.Changed("its table was stopped or edited");
        }

        if (status == TableStatus.Armed && _phase != Phase.Armed)
        {
            throw Link.Changed("its table was armed again");
        }
    }

    /// <summary>Gives the status that it found.</summary>
    private async Task<TableStatus> StopIfArmedAsync(CancellationToken cancellation)
    {
        var status = await _xrf.ReadTableStatusAsync(_channel, cancellation);
        if (status == TableStatus.Armed)
        {
            // The edge may come just before the stop, which then halts the table anywhere.
            _output.ForgetLevel();
            await _output.StopAsync(cancellation);
            _phase = _phase == Phase.Idle ? Phase.Idle : Phase.Disarmed;
        }

        return status;
    }

    // The limit protects the lab's AOM, so it is read and never set. Whether the XRF would refuse or clip an entry is not known.
    private async Task RequireWithinLimitAsync(int word, CancellationToken cancellation)
    {
        _limitWord = await _xrf.ReadLimitAsync(_channel, cancellation);
        if (word > _limitWord)
        {
            throw Link.Refused(
                $"the amplitude word {word}", $"its power LIMIT is {_limitWord}. Lower the depth, or raise the limit on the instrument.");
        }
    }

    private async Task RequireSameLimitAsync(CancellationToken cancellation)
    {
        int limitWord = await _xrf.ReadLimitAsync(_channel, cancellation);
        if (limitWord != _limitWord)
        {
            throw Link.Changed($"its power LIMIT is {limitWord}, and was {_limitWord}");
        }
    }
}
