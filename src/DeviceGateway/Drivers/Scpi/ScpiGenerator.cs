using System.Buffers.Binary;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>What the Keysight and Agilent generators share. Disarmed, they wait for a bus trigger that nobody sends.</summary>
internal abstract class ScpiGenerator : IInstrument
{
    private const double OpenCircuitOhm = 9.9e37;
    private readonly Capabilities _model;
    private readonly OutputLimits _limits;
    private readonly TimeProvider _clock;
    private readonly GeneratorLevels _levels;
    private readonly string _output;
    private readonly string _trigger;
    private Table? _table;
    private bool _reusable;
    private bool _armed;
    private bool _leftOn;
    private long? _firedAt;

    protected ScpiGenerator(Capabilities model, Dialect dialect, InstrumentSettings settings, DriverContext context)
    {
        (_model, _limits, _clock) = (model, settings.Limits, context.Clock);
        (Source, _output, _trigger) = model.Channels == 1
            ? ("", "OUTP", "TRIG")
            : ($"SOUR{settings.Channel}:", $"OUTP{settings.Channel}", $"TRIG{settings.Channel}");
        Scpi = new ScpiChannel(new CommandChannel(settings.Link, dialect, context));
        _levels = new GeneratorLevels(Scpi, Source, model, _limits, _clock);
    }

    protected ScpiChannel Scpi { get; }

    /// <summary>The prefix that selects the channel.</summary>
    protected string Source { get; }

    /// <summary>What the model calls the function that plays a table.</summary>
    protected abstract string TableFunction { get; }

    /// <summary>Commands that route this channel to the trigger output.</summary>
    protected virtual string[] TriggerOutputRouting => [];

    public Task<string> ConnectAsync(CancellationToken cancellation) => Scpi.Channel.IdentifyAsync(cancellation);

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        bool unchanged = _reusable && table.SameAs(_table);
        (_table, _reusable, _leftOn, _firedAt) = (table, false, false, null);
        await DisarmAsync(cancellation);
        if (unchanged && await StillHoldsAsync(table, cancellation))
        {
            return;
        }

        await SwitchOffAsync(cancellation);
        await UseTrueVoltsAsync(cancellation);
        await Scpi.SetAsync([$"{Source}BURS:STAT OFF", $"{_trigger}:DEL 0"], cancellation);
        await LoadAsync(table, cancellation);
        await SetRangeAsync(Window.Of(table, _model), cancellation);
        if (IsBurst(table))
        {
            await Scpi.SetAsync(
                [$"{Source}BURS:MODE TRIG", $"{Source}BURS:NCYC 1", $"{Source}BURS:PHAS 0", $"{Source}BURS:STAT ON"], cancellation);
        }
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        _reusable = false;
        await Scpi.ExpectAsync($"{Source}FUNC?", TableFunction, cancellation);
        string compared = await ReadBackTableAsync(table, cancellation);
        await Scpi.ExpectAsync($"{_output}:LOAD?", OpenCircuitOhm, OpenCircuitOhm / 100, cancellation);
        await _levels.ExpectAsync(Window.Of(table, _model), cancellation);
        await Scpi.ExpectAsync($"{Source}BURS:STAT?", IsBurst(table) ? "1" : "0", cancellation);
        if (IsBurst(table))
        {
            await Scpi.ExpectAsync($"{Source}BURS:MODE?", "TRIG", cancellation);
            await Scpi.ExpectAsync($"{Source}BURS:NCYC?", 1, 0, cancellation);
            await Scpi.ExpectAsync($"{Source}BURS:PHAS?", 0, 0, cancellation);
        }

        // A sequence stays in its last segment, and only a new upload is known to rewind it.
        _reusable = IsBurst(table);
        return $"{compared}, levels, load and burst settings";
    }

    public async Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        var window = Window.Of(_table!, _model);
        if (!await IsOnAsync(cancellation))
        {
            var start = _levels.Around(0);
            await _levels.JumpAsync(start, cancellation);

            // After a restart the generator would put out its power-on sine.
            await Scpi.ExpectAsync($"{_trigger}:SOUR?", "BUS", cancellation);
            await Scpi.SetIfAsync($"{Source}FUNC?", TableFunction, $"{_output} ON", cancellation);
            await _levels.WalkAsync(start, window, cancellation);
        }

        await _levels.ExpectAsync(window, cancellation);
        await Scpi.ExpectAsync($"{Source}FUNC?", TableFunction, cancellation);
        await Scpi.ExpectAsync($"{_output}?", "1", cancellation);
        string slope = trigger.Edge == TriggerEdge.Rising ? "POS" : "NEG";
        if (trigger.Source == TriggerSource.Software)
        {
            await Scpi.SetAsync([.. TriggerOutputRouting, $"OUTP:TRIG:SLOP {slope}", "OUTP:TRIG ON"], cancellation);
            await Scpi.ExpectAsync("OUTP:TRIG?", "1", cancellation);
        }
        else
        {
            await Scpi.SetAsync(["OUTP:TRIG OFF", $"{_trigger}:SLOP {slope}"], cancellation);
            await Scpi.ExpectAsync($"{_trigger}:SLOP?", slope, cancellation);
            await Scpi.SetAsync([$"{_trigger}:SOUR EXT"], cancellation);
            await Scpi.ExpectAsync($"{_trigger}:SOUR?", "EXT", cancellation);
        }

        _armed = _leftOn = true;
    }

    public async Task TriggerAsync(CancellationToken cancellation)
    {
        await Scpi.SetOnceAsync("*TRG", cancellation);
        (_armed, _firedAt) = (false, _clock.GetTimestamp());
    }

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        if (!await IsOnAsync(cancellation))
        {
            // Disarmed after an edge, it is idle whether it plays, holds or has restarted. Only a failure can tell these apart.
            bool wouldGoUnseen = _leftOn && !_armed && _firedAt is null;
            (_armed, _leftOn, _firedAt) = (false, false, null);
            if (wouldGoUnseen)
            {
                throw Scpi.Channel.Mismatch("its output off, as after a restart", "it on");
            }
        }

        if (_firedAt is not { } firedAt)
        {
            return _armed ? PlayState.Armed : PlayState.Idle;
        }

        return _clock.GetElapsedTime(firedAt) < _table!.Duration ? PlayState.Playing : PlayState.Finished;
    }

    public async Task DisarmAsync(CancellationToken cancellation)
    {
        _armed = false;
        await Scpi.SetAsync([$"{_trigger}:SOUR BUS"], cancellation);
        await Scpi.ExpectAsync($"{_trigger}:SOUR?", "BUS", cancellation);
    }

    public async Task MakeSafeAsync(CancellationToken cancellation)
    {
        (_reusable, _leftOn, _firedAt) = (false, false, null);
        await DisarmAsync(cancellation);
        await (_limits.Safe == 0 ? SwitchOffAsync(cancellation) : HoldAsync(_limits.Safe, cancellation));
    }

    public ValueTask DisposeAsync()
    {
        Scpi.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    /// <summary>Whether one burst plays the table. A burst falls back to its first point when it ends.</summary>
    protected static bool IsBurst(Table table) => table.Steps[0].Code == table.Steps[^1].Code;

    /// <summary>One code per sample, high byte first, with the last repeated up to the shortest length that is accepted.</summary>
    protected static byte[] Encode(IReadOnlyList<Step> steps, int minPoints)
    {
        byte[] bytes = new byte[2 * Math.Max(minPoints, steps.Sum(step => step.Samples))];
        int at = 0;
        foreach (var step in steps.Append(steps[^1] with { Samples = minPoints }))
        {
            for (int sample = 0; sample < step.Samples && at < bytes.Length; sample++, at += 2)
            {
                BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(at), (short)step.Code);
            }
        }

        return bytes;
    }

    /// <summary>Sends the codes, selects them and sets their timing. The output is off.</summary>
    protected abstract Task LoadAsync(Table table, CancellationToken cancellation);

    /// <summary>Compares what the model can tell of its table and timing, and says what that was.</summary>
    protected abstract Task<string> ReadBackTableAsync(Table table, CancellationToken cancellation);

    private string[] AutoRange(bool on) => [$"{Source}VOLT:RANG:AUTO {(on ? "ON" : "OFF")}"];

    // With the output off. Switching attenuators later would interrupt the output, so they are fixed for the widest levels to come.
    private async Task SetRangeAsync(Window window, CancellationToken cancellation)
    {
        await Scpi.SetAsync(AutoRange(on: true), cancellation);
        await _levels.JumpAsync(window, cancellation);
        await Scpi.SetAsync(AutoRange(on: false), cancellation);
    }

    private async Task<bool> StillHoldsAsync(Table table, CancellationToken cancellation)
    {
        try
        {
            await VerifyAsync(table, cancellation);
            return true;
        }
        catch (InstrumentException error) when (error.Fault is InstrumentFault.Mismatch or InstrumentFault.Timeout)
        {
            // A query about a table that is gone gets no reply at all.
            return false;
        }
    }

    private async Task<bool> IsOnAsync(CancellationToken cancellation) => await Scpi.ReadNumberAsync($"{_output}?", cancellation) != 0;

    // Set for 50 ohm, a high-impedance input gets twice the voltage. Neither setting changes the output, only the numbers for it.
    private Task UseTrueVoltsAsync(CancellationToken cancellation) =>
        Scpi.SetAsync([$"{_output}:LOAD INF", $"{Source}VOLT:UNIT VPP"], cancellation);

    private async Task SwitchOffAsync(CancellationToken cancellation)
    {
        try
        {
            if (await IsOnAsync(cancellation))
            {
                await UseTrueVoltsAsync(cancellation);
                await Scpi.SetAsync(AutoRange(on: false), cancellation);
                var from = await _levels.ReadAsync(cancellation);
                await _levels.WalkAsync(from, from.Amplitude == 0 ? default : _levels.Around(0), cancellation);
            }
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Refused)
        {
            // Where the generator will not step down, a jump is better than leaving the current on.
        }

        await Scpi.SetAsync([$"{_output} OFF"], cancellation);
        await Scpi.ExpectAsync($"{_output}?", "0", cancellation);
    }

    private async Task HoldAsync(double level, CancellationToken cancellation)
    {
        await UseTrueVoltsAsync(cancellation);
        bool on = await IsOnAsync(cancellation);
        await (on ? Scpi.SetAsync(AutoRange(on: false), cancellation) : SetRangeAsync(_levels.Around(level), cancellation));
        var from = on ? await _levels.ReadAsync(cancellation) : default;
        if (!on || from.Amplitude > 0)
        {
            var narrow = _levels.Around(on ? level : 0);
            await (on ? _levels.WalkAsync(from, narrow, cancellation) : _levels.JumpAsync(narrow, cancellation));

            // Ending the burst first would let the table loop. DC ends it too, and may queue a complaint about that.
            await Scpi.SetAsync([$"{Source}FUNC DC", "*CLS"], cancellation);
            await Scpi.SetIfAsync($"{Source}FUNC?", "DC", $"{_output} ON", cancellation);
            from = narrow with { Amplitude = 0 };
        }

        await _levels.WalkAsync(from, new Window(level, 0), cancellation);
        await Scpi.ExpectAsync($"{Source}FUNC?", "DC", cancellation);
        await _levels.ExpectAsync(new Window(level, 0), cancellation);
        await Scpi.ExpectAsync($"{_output}?", "1", cancellation);
    }
}
