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

    protected GeneratorEmulator(Rack rack, string identity, int channels, int wiredChannel)
        : base(rack, identity, channels)
    {
        _channels = [.. Enumerable.Range(0, channels).Select(_ => new GeneratorChannel())];
        _wiredChannel = wiredChannel;
        DefineOutput();
        DefineLevels();
        DefineBurst();
    }

    /// <summary>The waveform that an instrument has before any is sent: a full-scale rise.</summary>
    protected static double[] BuiltInWaveform { get; } = [.. Enumerable.Range(0, 250).Select(n => 1 - (2 * Math.Exp(-n / 40.0)))];

    /// <summary>The channel that the trigger output belongs to.</summary>
    protected int TriggerOutChannel { get; set; } = 1;

    /// <summary>The name of the function that plays from memory.</summary>
    protected abstract string ArbitraryFunction { get; }

    protected GeneratorChannel Wired => _channels[_wiredChannel - 1];

    private bool DrivesLine => _triggerOutOn && _channels[TriggerOutChannel - 1].TriggerSource != "EXT";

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
    }

    protected override void SettingsChanged()
    {
        Rack.Line.Drive(this, DrivesLine ? _triggerOutSlope == "NEG" : null, NowNs);
        double[] samples = Wired.Function == "DC" ? [] : Wired.Function == ArbitraryFunction ? SelectedSamples() : Sine;
        double sampleNs = Wired.Function == ArbitraryFunction ? ArbitrarySampleNs(samples.Length) : 1e9 / Wired.FrequencyHz / Sine.Length;
        var shape = new Shape(samples, sampleNs, WaitsForTrigger, Wired.BurstOn, Wired.BurstPhaseDeg);
        var levels = new Levels(Wired.OutputOn, Wired.OffsetVolts, Wired.SwingVolts);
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
        if (Wired.TriggerSource == "EXT" && rising == (Wired.TriggerSlope == "POS"))
        {
            Start(timeNs, onTriggerLine: true);
        }
    }

    private void OnBusTrigger()
    {
        bool Bursts(GeneratorChannel channel) => channel != Wired && channel is { TriggerSource: "BUS", BurstOn: true };
        GeneratorChannel sender = _channels[TriggerOutChannel - 1];
        bool started = Wired.TriggerSource == "BUS" && Start(NowNs, onTriggerLine: DrivesLine && sender == Wired);
        if (!started && !_channels.Any(Bursts))
        {
            throw ScpiErrors.Reject(ScpiErrors.TriggerIgnored);
        }

        if (DrivesLine && (sender == Wired ? started : Bursts(sender)))
        {
            Rack.Line.Pulse(started ? _pattern.StartNs : NowNs, TriggerPulseNs);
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
        Rack.Announce(new Playback(this, startNs, pattern.EndNs, onTriggerLine));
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
        return new Pattern(startNs, shape.SampleNs, Filtered([.. Enumerable.Repeat(cycle, cycles).SelectMany(c => c)]), [cycle[0]]);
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

        _pattern.Draw(Output, fromNs, _levels.OffsetVolts, _levels.SwingVolts);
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

    private readonly record struct Levels(bool On, double OffsetVolts, double SwingVolts)
    {
        /// <summary>The attenuators' setting, taken to change every 10 dB.</summary>
        public int Range => (int)Math.Floor(2 * Math.Log10(Math.Max(1e-3, SwingVolts > 0 ? SwingVolts : Math.Abs(OffsetVolts))));
    }
}
