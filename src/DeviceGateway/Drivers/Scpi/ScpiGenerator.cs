using System.Security.Cryptography;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>What the Keysight and Agilent generators share. Disarmed, they wait for a bus trigger that nobody sends.</summary>
internal abstract class ScpiGenerator : IDirectInstrument
{
    private const int MarkLength = 10;
    private readonly Capabilities _model;
    private readonly TimeProvider _clock;
    private readonly GeneratorLevels _levels;
    private readonly GeneratorOutput _output;
    private readonly string _trigger;
    private Table? _table;
    private Setting[] _tableSettings = [];
    private bool _reusable;
    private bool _armed;
    private bool _listens;
    private long? _firedAt;

    // What arming added to the table's settings. Null before that, and again from the next upload or making safe.
    private Setting[]? _armingSettings;

    protected ScpiGenerator(Capabilities model, Dialect dialect, InstrumentSettings settings, DriverContext context)
    {
        string channel = model.Channels == 1 ? "" : $"{settings.Channel}";
        _model = model;
        _clock = context.Clock;
        _trigger = $"TRIG{channel}";
        Source = model.Channels == 1 ? "" : $"SOUR{channel}:";
        Output = $"OUTP{channel}";
        Scpi = new ScpiChannel(new CommandChannel(settings.Link, dialect, context));
        _levels = new GeneratorLevels(Scpi, Source, model, settings.Limits, _clock);
        _output = new GeneratorOutput(Scpi, Source, Output, _levels, settings.Limits);
    }

    public CommandChannel Link => Scpi.Channel;

    public bool MayBeArmed => _listens;

    public bool CanStepWithoutReplies => _output.KnowsLevel;

    protected ScpiChannel Scpi { get; }

    /// <summary>The prefix that selects the channel.</summary>
    protected string Source { get; }

    /// <summary>The header of the channel's output.</summary>
    protected string Output { get; }

    /// <summary>What the model calls the function that plays a table.</summary>
    protected abstract string TableFunction { get; }

    /// <summary>What the model can tell of its table, in words.</summary>
    protected abstract string Compared { get; }

    private Setting Function => Setting.Word("function", $"{Source}FUNC?", TableFunction);

    public Task<string> ConnectAsync(CancellationToken cancellation) => Link.IdentifyAsync(cancellation);

    public async Task UploadAsync(Table table, CancellationToken cancellation)
    {
        bool unchanged = _reusable && table.SameAs(_table);
        ForgetShot();
        _table = table;
        await DisarmAsync(cancellation);
        if (unchanged && await StillHoldsAsync(table, cancellation))
        {
            return;
        }

        // A generator's points cannot be read back, and two tables may agree in all that it tells. So each upload gets a mark.
        string mark = RandomNumberGenerator.GetHexString(MarkLength);
        _tableSettings = [.. BurstSettings(table), .. TableSettings(table, mark)];
        await _output.SwitchOffAsync(cancellation);
        await _output.UseTrueVoltsAsync(cancellation);
        await Scpi.SetAsync([$"{Source}BURS:STAT OFF", $"{_trigger}:DEL 0", $"{Output}:POL NORM"], cancellation);
        await LoadAsync(table, mark, cancellation);
        await _levels.SetRangeAsync(Window.Of(table, _model), cancellation);
        if (IsBurst(table))
        {
            await Scpi.SetAsync(
                [$"{Source}BURS:MODE TRIG", $"{Source}BURS:NCYC 1", $"{Source}BURS:PHAS 0", $"{Source}BURS:STAT ON"], cancellation);
        }
    }

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        _reusable = false;
        Require(await ReadBackAsync([], cancellation));

        // A sequence stays in its last segment, and only a new upload is known to rewind it.
        _reusable = IsBurst(table);
        return $"{Compared}, levels, load, polarity and burst settings";
    }

    public async Task ArmAsync(Trigger trigger, CancellationToken cancellation)
    {
        // Before the output is switched on, since another table would rest at another level.
        Require(await ReadBackAsync([], cancellation));
        if (!await _output.IsOnAsync(cancellation))
        {
            var start = _levels.Around(0);
            await _levels.JumpAsync(start, cancellation);
            await _output.SwitchOnAsync(TableFunction, cancellation);
            await _levels.WalkAsync(start, Window.Of(_table!, _model), cancellation);
        }

        bool external = trigger.Source == TriggerSource.External;
        string slope = trigger.Edge == TriggerEdge.Rising ? "POS" : "NEG";
        var triggerOutput = new Choice("trigger output", "OUTP:TRIG", external ? "0" : "1");
        Choice[] choices = external
            ? [triggerOutput, new("trigger slope", $"{_trigger}:SLOP", slope)]
            : [.. StartSignals(trigger.Edge), new("trigger output's slope", "OUTP:TRIG:SLOP", slope), triggerOutput];
        await Scpi.SetAsync([.. choices.Select(choice => $"{choice.Header} {choice.Value}")], cancellation);
        Setting[] armingSettings =
            [_output.SwitchedOn, .. choices.Select(choice => Setting.Word(choice.Name, $"{choice.Header}?", choice.Value))];
        Require(await ReadBackAsync(armingSettings, cancellation));
        if (external)
        {
            _listens = true;
            await Scpi.SetAsync([$"{_trigger}:SOUR EXT"], cancellation);
            await Scpi.ExpectAsync($"{_trigger}:SOUR?", "EXT", cancellation);
        }

        _armingSettings = armingSettings;
        _armed = true;
    }

    public async Task TriggerAsync(CancellationToken cancellation)
    {
        await Scpi.SetOnceAsync("*TRG", cancellation);
        _armed = false;
        _firedAt = _clock.GetTimestamp();
    }

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        if (_armingSettings is null)
        {
            await _output.IsOnAsync(cancellation);
            return PlayState.Idle;
        }

        var found = await ReadBackAsync(_armingSettings, cancellation);
        bool restarted = !found.Has(_output.SwitchedOn) && !found.Has(Function);
        if (_armed && restarted)
        {
            return PlayState.Idle;
        }

        Require(found);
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
        _listens = false;
    }

    public async Task MakeSafeAsync(CancellationToken cancellation)
    {
        ForgetShot();
        await DisarmAsync(cancellation);
        await _output.MakeSafeAsync(cancellation);
    }

    public Task SendDisarmAsync()
    {
        ForgetShot();
        _listens = false;
        return Link.SendUnansweredAsync($"{_trigger}:SOUR BUS");
    }

    public Task SendSafeLevelAsync() => _output.SendSafeLevelAsync();

    public ValueTask DisposeAsync()
    {
        Scpi.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    /// <summary>Whether one burst plays the table. A burst falls back to its first point when it ends.</summary>
    protected static bool IsBurst(Table table) => table.Steps[0].Code == table.Steps[^1].Code;

    /// <summary>Sends the codes under a mark, selects them and sets their timing. The output is off.</summary>
    protected abstract Task LoadAsync(Table table, string mark, CancellationToken cancellation);

    /// <summary>What the model can tell of its table and timing. Queries that fail if the table is gone come last.</summary>
    protected abstract Setting[] TableSettings(Table table, string mark);

    /// <summary>What else the model needs for a software trigger to send this edge to another instrument.</summary>
    protected virtual Choice[] StartSignals(TriggerEdge edge) => [];

    private Setting[] BurstSettings(Table table)
    {
        var state = Setting.Word("burst state", $"{Source}BURS:STAT?", IsBurst(table) ? "1" : "0");
        if (!IsBurst(table))
        {
            return [state];
        }

        return
        [
            state,
            Setting.Word("burst mode", $"{Source}BURS:MODE?", "TRIG"),
            Setting.Number("burst count", $"{Source}BURS:NCYC?", 1),
            Setting.Number("burst phase", $"{Source}BURS:PHAS?", 0),
        ];
    }

    private async Task<ReadBack> ReadBackAsync(Setting[] armingSettings, CancellationToken cancellation)
    {
        var window = Window.Of(_table!, _model);
        var offset = _levels.OffsetSetting(window);
        var amplitude = _levels.AmplitudeSetting(window);
        Setting[] settings =
        [
            offset,
            _output.TrueUnit,
            amplitude,
            Function,
            _output.OpenCircuit,
            Setting.Word("polarity", $"{Output}:POL?", "NORM"),
            .. armingSettings,
            Setting.Word("trigger source", $"{_trigger}:SOUR?", _listens ? "EXT" : "BUS"),
            Setting.Number("trigger delay", $"{_trigger}:DEL?", 0),
            .. _tableSettings,
        ];
        var found = await Scpi.ReadBackAsync(settings, cancellation);
        _output.Note(found, offset, amplitude);
        return found;
    }

    private void Require(ReadBack found)
    {
        if (found.Differences() is { } differences)
        {
            _reusable = false;
            throw Link.Changed(differences);
        }
    }

    private void ForgetShot()
    {
        _reusable = false;
        _armed = false;
        _armingSettings = null;
        _firedAt = null;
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
            // A message with a query about a table that is gone may get no reply at all.
            return false;
        }
    }

    /// <summary>A setting that reads back as it is written.</summary>
    protected readonly record struct Choice(string Name, string Header, string Value);
}
