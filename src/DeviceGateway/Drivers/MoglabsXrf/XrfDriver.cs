namespace Bridge.DeviceGateway.Drivers.MoglabsXrf;

/// <summary>The MOGLabs ARF and XRF synthesisers, in simple table mode.</summary>
internal sealed class XrfDriver : IInstrument
{
    public const int MaxEntries = 8191;
    private const long MaxEntryNs = ((1 << 20) - 1) * 1000L;

    private static readonly Capabilities Model = new()
    {
        Output = OutputKind.RfAmplitude,
        MaxCode = 0x3FFF,
        CarrierMhz = (20, 400),
        Channels = 2,
        MaxEntries = MaxEntries,
        MaxEntryNs = MaxEntryNs,
        MinSampleNs = 1000,
        TickNs = 1000,
        TriggerEdges = [TriggerEdge.Falling],
        ReportsExternalTrigger = true,
        HoldsLastLevel = true,
        HoldsLevelDuringUpload = true,
        WarmUp = TimeSpan.FromSeconds(2),
        HasSerialPort = true,
    };

    private readonly XrfChannel _xrf;
    private readonly XrfMemory _memory;
    private readonly int _channel;
    private readonly int _safeWord;
    private readonly TimeProvider _clock;
    private XrfEntry[] _entries = [];
    private bool _verified;
    private bool _prepared;
    private bool _armed;
    private int? _restingAt;
    private long? _amplifierOnSince;

    private XrfDriver(InstrumentSettings settings, DriverContext context)
    {
        (_channel, _clock) = (settings.Channel, context.Clock);
        _safeWord = settings.Limits.SafeCode;
        _xrf = new XrfChannel(settings.Link, context);
        _memory = new XrfMemory(_xrf, _channel, settings.CarrierMhz);
    }

    public static Driver Driver { get; } = new("moglabs-xrf", Model, (settings, context) => new XrfDriver(settings, context));

    public Task<string> ConnectAsync(CancellationToken cancellation) => _xrf.Channel.IdentifyAsync(cancellation);

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        XrfEntry[] entries = [.. table.Entries(MaxEntryNs).Select(entry => new XrfEntry(entry.Code, (int)(entry.DurationNs / 1000)))];
        await RequireWithinLimitAsync(entries.Max(entry => entry.Amplitude), cancellation);
        await DisarmAsync(cancellation);
        await PrepareAsync(cancellation);
        if (_restingAt != entries[0].Amplitude)
        {
            await WarmUpAsync(cancellation);
            await MoveToAsync(entries[0].Amplitude, cancellation);
        }

        bool unchanged = _verified && entries.SequenceEqual(_entries)
            && await _xrf.ReadEntryCountAsync(_channel, cancellation) == entries.Length;
        (_entries, _verified, _armed) = (entries, false, false);
        if (!unchanged)
        {
            await _memory.WriteAsync(entries, cancellation);
        }

        await WarmUpAsync(cancellation);
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        _verified = false;
        await _memory.CompareAsync(_entries, cancellation);
        _verified = true;
        return "every entry";
    }

    public async Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        _restingAt = _entries[0].Amplitude == _entries[^1].Amplitude ? _restingAt : null;

        // Never repeated: had the edge come in between, that would arm a second shot.
        await _xrf.SetOnceAsync($"TABLE,ARM,{_channel}", cancellation);
        _armed = true;
    }

    public Task TriggerAsync(CancellationToken cancellation) => _xrf.SetOnceAsync($"TABLE,START,{_channel}", cancellation);

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        string? status = await ReadStatusAsync(cancellation);
        if (status is "ARMED" or "RUNNING")
        {
            return status == "ARMED" ? PlayState.Armed : PlayState.Playing;
        }

        // There is no run counter, and a restart ends the wait too. Only a shot leaves the table in place and the RF on.
        _armed = _armed && status is not (null or "FPGA DISABLED")
            && await _xrf.ReadEntryCountAsync(_channel, cancellation) == _entries.Length
            && await _xrf.ReadSwitchesAsync(_channel, cancellation) == (true, true);
        return _armed ? PlayState.Finished : PlayState.Idle;
    }

    public async Task DisarmAsync(CancellationToken cancellation)
    {
        if (await ReadStatusAsync(cancellation) == "ARMED")
        {
            // The edge may come just before the stop, which then halts the table anywhere.
            (_armed, _restingAt) = (false, null);
            await StopAsync(cancellation);
        }
    }

    public async Task MakeSafeAsync(CancellationToken cancellation)
    {
        (_armed, _restingAt) = (false, null);
        if (_safeWord == 0)
        {
            await SilenceAsync(cancellation);
            await _xrf.SetAsync($"OFF,{_channel}", cancellation);
            _amplifierOnSince = null;
            await ExpectSwitchesAsync(on: false, cancellation);
            return;
        }

        await RequireWithinLimitAsync(_safeWord, cancellation);
        await PrepareAsync(cancellation);
        await StopAsync(cancellation);
        await WarmUpAsync(cancellation);
        await MoveToAsync(_safeWord, cancellation);
    }

    public ValueTask DisposeAsync()
    {
        _xrf.Dispose();
        return ValueTask.CompletedTask;
    }

    /// <summary>The table's status, or null outside table mode.</summary>
    private async Task<string?> ReadStatusAsync(CancellationToken cancellation) =>
        await _xrf.IsInTableModeAsync(_channel, cancellation) ? await _xrf.ReadTableStatusAsync(_channel, cancellation) : null;

    // The limit protects the lab's AOM, so it is read and never set. Whether the XRF would refuse or clip an entry is not known.
    private async Task RequireWithinLimitAsync(int word, CancellationToken cancellation)
    {
        int limit = await _xrf.ReadLimitAsync(_channel, cancellation);
        if (word > limit)
        {
            throw _xrf.Channel.Refused(
                $"the amplitude word {word}", $"its power LIMIT is {limit}. Lower the depth, or raise the limit on the instrument.");
        }
    }

    // Leaves table mode, which also ends any wait for a trigger.
    private async Task SilenceAsync(CancellationToken cancellation)
    {
        (_prepared, _verified) = (false, false);
        await _xrf.SetAsync($"OFF,{_channel},SIG", cancellation);
        if (await _xrf.IsInTableModeAsync(_channel, cancellation))
        {
            await StopAsync(cancellation);
        }

        await _xrf.SetAsync($"MODE,{_channel},NSB", cancellation);
        await _xrf.SetAsync($"POW,{_channel},0x0", cancellation);
        await _xrf.Channel.ExpectAsync($"POW,{_channel}", "0x0", reply => XrfChannel.Words(reply) is [0], cancellation);
    }

    // Changing the mode cuts the RF, so it is done only at first and after a restart. Arming switches the RF on at a level that
    // may be the previous one, so that is made zero beforehand.
    private async Task PrepareAsync(CancellationToken cancellation)
    {
        if (!_prepared || !await _xrf.IsInTableModeAsync(_channel, cancellation))
        {
            await SilenceAsync(cancellation);
            await _xrf.SetAsync($"MODE,{_channel},TSB", cancellation);
            await _xrf.SetAsync($"DEBOUNCE,{_channel},OFF", cancellation);
            await _xrf.SetAsync($"TABLE,RESTART,{_channel},OFF", cancellation);
            await _xrf.SetAsync($"TABLE,REARM,{_channel},OFF", cancellation);
            (_prepared, _restingAt, _amplifierOnSince) = (true, 0, null);
        }

        if (_amplifierOnSince is null || !(await _xrf.ReadSwitchesAsync(_channel, cancellation)).Amplifier)
        {
            await _xrf.SetAsync($"ON,{_channel},POW", cancellation);
            _amplifierOnSince = _clock.GetTimestamp();
        }
    }

    private Task WarmUpAsync(CancellationToken cancellation) =>
        _clock.PauseAsync(Model.WarmUp - _clock.GetElapsedTime(_amplifierOnSince!.Value), cancellation);

    private async Task StopAsync(CancellationToken cancellation)
    {
        await _xrf.SetAsync($"TABLE,STOP,{_channel}", cancellation);
        if (await _xrf.ReadTableStatusAsync(_channel, cancellation) == "ARMED")
        {
            _verified = false;
            await _xrf.SetAsync($"TABLE,CLEAR,{_channel}", cancellation);
            await _xrf.Channel.ExpectAsync($"TABLE,STATUS,{_channel}", "disarmed", reply => reply != "ARMED", cancellation);
        }
    }

    // Table mode has no static setting, but the last entry of a table stays.
    private async Task MoveToAsync(int word, CancellationToken cancellation)
    {
        (_verified, _restingAt) = (false, null);
        XrfEntry[] level = [new(word, 1)];
        await _memory.WriteAsync(level, cancellation);
        await _memory.CompareAsync(level, cancellation);
        await _xrf.SetAsync($"TABLE,START,{_channel}", cancellation);
        await _clock.PauseAsync(TimeSpan.FromMilliseconds(1), cancellation);
        await _xrf.Channel.ExpectAsync($"TABLE,STATUS,{_channel}", "finished", reply => reply is not ("ARMED" or "RUNNING"), cancellation);
        await ExpectSwitchesAsync(on: true, cancellation);
        _restingAt = word;
    }

    private async Task ExpectSwitchesAsync(bool on, CancellationToken cancellation)
    {
        if (await _xrf.ReadSwitchesAsync(_channel, cancellation) != (on, on))
        {
            throw _xrf.Channel.Mismatch($"its RF switch or amplifier {(on ? "off" : "on")}", $"both {(on ? "on" : "off")}");
        }
    }
}
