using Bridge.Simulator.Signals;
using static System.FormattableString;

namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>What Agilent's and Keysight's generators do with their settings: the output, bursts and triggers.</summary>
internal abstract partial class GeneratorEmulator : ScpiEmulator
{
    private const long TriggerPulseNs = 2000;
    private const long RangeSwitchNs = 500_000;
    private const int MostBurstSamples = 1 << 22;
    private static readonly double[] Sine = [.. Enumerable.Range(0, 64).Select(n => Math.Sin(n * Math.Tau / 64))];

    private readonly GeneratorChannel[] _channels;
    private readonly int _wiredChannel;
    private Shape? _shape;
    private Levels _levels;
    private Pattern _pattern = new(0, 1, [], [0]);
    private bool _triggerOutOn;
    private string _triggerOutSlope = "POS";
    private bool _syncOn = true;

    protected GeneratorEmulator(Rack rack, string identity, int channels, int wiredChannel)
        : base(rack, identity, channels)
    {
        _channels = [.. Enumerable.Range(0, channels).Select(_ => new GeneratorChannel())];
        _wiredChannel = wiredChannel;
        DefineOutput();
        DefineLevels();
        DefineBurst();
    }

    /// <summary>Takes effect with the next setting.</summary>
    public TriggerCable Cable { get; set; }

    /// <summary>The waveform that an instrument has before any is sent: a full-scale rise.</summary>
    protected static double[] BuiltInWaveform { get; } = [.. Enumerable.Range(0, 250).Select(n => 1 - (2 * Math.Exp(-n / 40.0)))];

    /// <summary>The channel that the trigger output belongs to.</summary>
    protected int TriggerOutChannel { get; set; } = 1;

    /// <summary>The channel that the Sync output belongs to.</summary>
    protected int SyncChannel { get; set; } = 1;

    protected virtual bool PlaysSequence => false;

    /// <summary>The name of the function that plays from memory.</summary>
    protected abstract string ArbitraryFunction { get; }

    protected GeneratorChannel Wired => _channels[_wiredChannel - 1];

    private bool LineIsOnSync => Cable == TriggerCable.Sync || (Cable == TriggerCable.AsNeeded && PlaysSequence);

    private bool TriggerOutDrivesLine => !LineIsOnSync && _triggerOutOn && _channels[TriggerOutChannel - 1].TriggerSource != "EXT";

    private bool WaitsForTrigger => Wired.TriggerSource is "EXT" or "BUS" && Wired.Function != "DC";

    protected GeneratorChannel ChannelOf(ScpiCommand command) => _channels[command.Channel - 1];

    /// <summary>The selected waveform of the wired channel. The same data must give the same array.</summary>
    protected abstract double[] SelectedSamples();

    protected abstract double ArbitrarySampleNs(int points);

    /// <summary>The next stretch of the selected sequence, or null where none is selected or it waits for no trigger.</summary>
    protected virtual Pattern? AdvanceSequence(long timeNs, bool restart) => null;

    protected virtual double[] Filtered(double[] samples) => samples;

    protected override void Reset()
    {
        for (int index = 0; index < _channels.Length; index++)
        {
            _channels[index] = new GeneratorChannel();
        }

        (_triggerOutOn, _triggerOutSlope, TriggerOutChannel, _swapBytes) = (false, "POS", 1, false);
        _syncOn = true;
        SyncChannel = 1;
    }

    protected override void SettingsChanged()
    {
        Rack.Line.Drive(this, IdleLevel(), NowNs);
        double[] samples = Wired.Function == "DC" ? [] : Wired.Function == ArbitraryFunction ? SelectedSamples() : Sine;
        double sampleNs = Wired.Function == ArbitraryFunction ? ArbitrarySampleNs(samples.Length) : 1e9 / Wired.FrequencyHz / Sine.Length;
        var shape = new Shape(samples, sampleNs, WaitsForTrigger, Wired.BurstOn, Wired.BurstPhaseDeg);
        var levels = new Levels(Wired.OutputOn, Wired.OffsetVolts, Wired.SwingVolts, Wired.Polarity == "INV");
        if (shape == _shape && levels == _levels)
        {
            return;
        }

        if (shape != _shape)
        {
            // A new shape ends a burst that is playing.
            _shape = shape;
            _pattern = samples.Length == 0 ? new Pattern(NowNs, 1, [], [0])
                : AdvanceSequence(NowNs, restart: true) ?? new Pattern(NowNs, sampleNs, [], shape.Triggered ? [shape.Cycle()[0]] : samples);
        }

        bool switchesRange = Wired.AutoRange && levels.On && _levels.On && levels.Range != _levels.Range;
        if (levels.On && Wired.Gain > 1 && !_levels.On)
        {
            Report(
                NowNs, IncidentKind.DoubledVoltage,
                Invariant($"the output is {Wired.Gain:0.##} times what was set, as the load is not INF"));
        }

        _levels = levels;
        Draw(NowNs, switchesRange);
    }

    protected override void OnEdge(bool rising, long timeNs)
    {
        if (Cable != TriggerCable.Sync && Wired.TriggerSource == "EXT" && rising == (Wired.TriggerSlope == "POS"))
        {
            Start(timeNs, onTriggerLine: true);
        }
    }

    // A Sync output that is switched off rests low (33500 User's Guide, p. 95).
    private bool? IdleLevel()
    {
        if (LineIsOnSync)
        {
            return _syncOn && _channels[SyncChannel - 1].SyncPolarity == "INV";
        }

        return TriggerOutDrivesLine ? _triggerOutSlope == "NEG" : null;
    }

    private bool MarksOnLine(Pattern pattern) => LineIsOnSync && _syncOn && SyncChannel == _wiredChannel && pattern.Marker is not null;

    private void OnBusTrigger()
    {
        // The trigger output is for sweeps and bursts only, so a sequence gives no pulse there (33500 User's Guide, pp. 139, 149, 155).
        GeneratorChannel sender = _channels[TriggerOutChannel - 1];
        bool sends = TriggerOutDrivesLine && sender is { TriggerSource: "BUS", BurstOn: true };
        bool started = Wired.TriggerSource == "BUS" && Start(NowNs, onTriggerLine: sends && sender == Wired);
        if (!started && !_channels.Any(channel => channel != Wired && channel is { TriggerSource: "BUS", BurstOn: true }))
        {
            throw ScpiErrors.Reject(ScpiErrors.TriggerIgnored);
        }

        if (sends && (started || sender != Wired))
        {
            Rack.Line.Pulse(started ? _pattern.StartNs : NowNs, TriggerPulseNs);
        }

        if (started && MarksOnLine(_pattern))
        {
            long riseNs = _pattern.TimeOf(_pattern.Marker!.RiseSample);
            Rack.Line.Pulse(riseNs, _pattern.TimeOf(_pattern.Marker.FallSample) - riseNs);
        }
    }

    private bool Start(long timeNs, bool onTriggerLine)
    {
        if (_shape is null || !WaitsForTrigger || timeNs < _pattern.EndNs)
        {
            return false;
        }

        long startNs = timeNs + (long)Math.Round(Wired.TriggerDelayS * 1e9);
        if ((AdvanceSequence(startNs, restart: false) ?? Burst(_shape, startNs)) is not { } pattern)
        {
            return false;
        }

        _pattern = pattern;
        Rack.Announce(new TableRun(this, startNs, pattern.EndNs, onTriggerLine || MarksOnLine(pattern)));
        Draw(timeNs, switchesRange: false);
        return true;
    }

    private Pattern? Burst(Shape shape, long startNs)
    {
        if (!shape.Triggered || Wired.BurstMode != "TRIG")
        {
            return null;
        }

        double[] cycle = shape.Cycle();
        double jumpVolts = Math.Abs(cycle[^1] - cycle[0]) * _levels.SwingVolts;
        if (_levels.On && jumpVolts > 0.1 * _levels.SwingVolts)
        {
            Report(startNs, IncidentKind.SnapBack, Invariant($"the burst ends {jumpVolts:0.###} V from its first point, and jumps back"));
        }

        int cycles = Math.Clamp(MostBurstSamples / cycle.Length, 1, Wired.BurstCycles);
        double[] samples = Filtered([.. Enumerable.Repeat(cycle, cycles).SelectMany(c => c)]);

        // Sync rises with an arbitrary waveform's first point (33500 User's Guide, p. 95), and is taken to fall half-way.
        return new Pattern(startNs, shape.SampleNs, samples, [cycle[0]]) { Marker = new Marker(0, cycle.Length / 2) };
    }

    private void Draw(long fromNs, bool switchesRange)
    {
        Output.CutAt(fromNs);
        if (!_levels.On)
        {
            Output.Add(fromNs, 0);
            return;
        }

        if (switchesRange)
        {
            Report(fromNs, IncidentKind.Dropout, "the output is interrupted while its attenuators switch");
            Output.Add(fromNs, 0);
            fromNs += RangeSwitchNs;
        }

        if (_pattern.Loops)
        {
            Report(fromNs, IncidentKind.FreeRunning, "the output is on, and repeats its waveform without a trigger");
        }

        _pattern.Draw(Output, fromNs, _levels.OffsetVolts, _levels.Inverted ? -_levels.SwingVolts : _levels.SwingVolts);
    }

    private sealed record Shape(double[] Samples, double SampleNs, bool Waits, bool BurstOn, double PhaseDeg)
    {
        public bool Triggered => Waits && BurstOn;

        /// <summary>One cycle, from the burst's start phase.</summary>
        public double[] Cycle()
        {
            int first = (int)((PhaseDeg + 360) / 360 * Samples.Length) % Samples.Length;
            return first == 0 ? Samples : [.. Samples[first..], .. Samples[..first]];
        }
    }

    private readonly record struct Levels(bool On, double OffsetVolts, double SwingVolts, bool Inverted)
    {
        public int Range => GeneratorChannel.RangeFor(SwingVolts > 0 ? SwingVolts : Math.Abs(OffsetVolts));
    }
}
