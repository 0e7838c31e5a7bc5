using Bridge.Simulator.Instruments.Scpi;

namespace Bridge.Simulator.Instruments.Keysight33500;

/// <summary>A two-channel Keysight 33522B. One channel is wired to the bench.</summary>
internal sealed class Keysight33500Emulator : GeneratorEmulator
{
    private const int FullScale = 32767;
    private const int LongestList = 65536;
    private const string BuiltInName = @"INT:\BUILTIN\EXP_RISE.ARB";

    // Five taps each, with the two filters' published bandwidths: 0.13 and 0.27 of the sample rate. The second rings.
    private static readonly double[] StepFilter = [1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0];
    private static readonly double[] NormalFilter = [-1 / 16.0, 4 / 16.0, 10 / 16.0, 4 / 16.0, -1 / 16.0];

    private readonly ArbMemory[] _memories = [new(), new()];
    private readonly ArbMemory _wiredMemory;
    private readonly InterfaceLock _lock = new();
    private (SequenceStep[] Steps, double[] Identity)? _sequence;
    private int? _stepAfterTrigger;

    public Keysight33500Emulator(Rack rack, int wiredChannel = 1)
        : base(rack, "Agilent Technologies,33522B,SIM0000001,5.00-1.19-2.00-58-00", channels: 2, wiredChannel)
    {
        _wiredMemory = _memories[wiredChannel - 1];
        Define("[SOURce#]:DATA:VOLatile:CLEar", ClearMemory);
        Define("[SOURce#]:DATA:VOLatile:CATalog", query: c => string.Join(',', MemoryOf(c).Names.Prepend(BuiltInName).Select(Quote)));
        Define("[SOURce#]:DATA:VOLatile:FREE", query: c => Format(MemoryOf(c).FreePoints));
        Define("[SOURce#]:DATA:ARBitrary:DAC", c => Store(c, FullScale));
        Define("[SOURce#]:DATA:ARBitrary", c => Store(c, null));
        Define("[SOURce#]:DATA:SEQuence", c => MemoryOf(c).AddSequence(c.Block(0) ?? throw ScpiErrors.Reject(ScpiErrors.BadBlock)));
        DefineAttributes(
            c => (c.Arguments.Length > 0 ? c.Name() : ChannelOf(c).Waveform) is { } name ? MemoryOf(c).Waveform(name) : BuiltInWaveform);
        Define("[SOURce#]:FUNCtion:ARBitrary", Select, c => Quote(ChannelOf(c).Waveform ?? BuiltInName));
        Define("[SOURce#]:FUNCtion:ARBitrary:SRATe", SetSampleRate, c => Format(ChannelOf(c).SampleRateHz));
        Define("[SOURce#]:FUNCtion:ARBitrary:FILTer", c => ChannelOf(c).Filter = c.Choice("NORMal", "STEP", "OFF"), c => ChannelOf(c).Filter);
        DefineVolts(
            "[SOURce#]:VOLTage:LIMit:HIGH", ch => ch.LimitHighVolts, (ch, volts) => SetLimits(ch, ch.LimitsOn, ch.LimitLowVolts, volts));
        DefineVolts(
            "[SOURce#]:VOLTage:LIMit:LOW", ch => ch.LimitLowVolts, (ch, volts) => SetLimits(ch, ch.LimitsOn, volts, ch.LimitHighVolts));
        Define(
            "[SOURce#]:VOLTage:LIMit:STATe",
            c => SetLimits(ChannelOf(c), c.Switch(), ChannelOf(c).LimitLowVolts, ChannelOf(c).LimitHighVolts),
            c => Format(ChannelOf(c).LimitsOn));
        Define("OUTPut:TRIGger:SOURce", c => TriggerOutChannel = c.Choice("CH1", "CH2")[2] - '0', _ => $"CH{TriggerOutChannel}");
        Define("OUTPut:SYNC:SOURce", c => SyncChannel = c.Choice("CH1", "CH2")[2] - '0', _ => $"CH{SyncChannel}");
        Define("OUTPut#:SYNC:MODE", c => ChannelOf(c).SyncMode = c.Choice("NORMal", "CARRier", "MARKer"), c => ChannelOf(c).SyncMode);
        Define("OUTPut#:SYNC:POLarity", c => ChannelOf(c).SyncPolarity = c.Choice("NORMal", "INVerted"), c => ChannelOf(c).SyncPolarity);
        Define("SYSTem:LOCK:REQuest", query: _ => Format(_lock.Request(Sender) ? 1 : 0));
        Define("SYSTem:LOCK:RELease", _ => _lock.Release(Sender));
        Define("SYSTem:LOCK:OWNer", query: _ => Quote(_lock.Owner));
        Define("SYSTem:LOCK:NAME", query: _ => Quote(InterfaceLock.NameOf(Sender)));
    }

    public override string Model => "Keysight 33500";

    protected override string ArbitraryFunction => "ARB";

    protected override bool PlaysSequence => Wired.Function == "ARB" && _wiredMemory.Sequence(Wired.Waveform) is not null;

    protected override bool IsLockedOut() => _lock.Excludes(Sender);

    protected override void OnDisconnect(Session session) => _lock.Disconnect(session);

    protected override void PowerOn()
    {
        _lock.Clear();
        Array.ForEach(_memories, memory => memory.Clear());
        base.PowerOn();
    }

    protected override double[] SelectedSamples()
    {
        if (_wiredMemory.Sequence(Wired.Waveform) is not { } steps)
        {
            return Wired.Waveform is { } name ? _wiredMemory.Waveform(name) : BuiltInWaveform;
        }

        if (_sequence?.Steps != steps)
        {
            _sequence = (steps, [.. steps[0].Samples]);
        }

        return _sequence.Value.Identity;
    }

    protected override double ArbitrarySampleNs(int points) => 1e9 / Wired.SampleRateHz;

    protected override bool CanBurst(ScpiCommand command) =>
        base.CanBurst(command) && (ChannelOf(command).Function != "ARB" || MemoryOf(command).Sequence(ChannelOf(command).Waveform) is null);

    protected override Pattern? AdvanceSequence(long timeNs, bool restart)
    {
        if (Wired.Function != "ARB" || _wiredMemory.Sequence(Wired.Waveform) is not { } steps
            || (restart ? 0 : _stepAfterTrigger) is not { } first)
        {
            return null;
        }

        List<double> once = [];
        Marker? marker = null;
        double sampleNs = ArbitrarySampleNs(0);
        for (int index = first; index < first + steps.Length; index++)
        {
            SequenceStep step = steps[index % steps.Length];
            marker ??= MarkerOf(step, once.Count);
            for (int pass = 0; pass < step.Count && !step.Loops; pass++)
            {
                once.AddRange(step.Samples);
            }

            // With an immediate trigger nothing waits.
            if (step.Play == "REPEATINF" || (step.WaitsForTrigger && Wired.TriggerSource is "EXT" or "BUS"))
            {
                _stepAfterTrigger = step.WaitsForTrigger ? index + 1 : null;
                return new Pattern(timeNs, sampleNs, Filtered([.. once]), step.Loops ? step.Samples : [step.Samples[^1]]) { Marker = marker };
            }
        }

        _stepAfterTrigger = null;
        return new Pattern(timeNs, sampleNs, [], once.Count > 0 ? [.. once] : steps[0].Samples);
    }

    protected override double[] Filtered(double[] samples)
    {
        if (Wired.Filter == "OFF" || Wired.Function != "ARB")
        {
            return samples;
        }

        double[] taps = Wired.Filter == "STEP" ? StepFilter : NormalFilter;
        return [.. samples.Select((_, n) => taps.Select((tap, k) => tap * samples[Math.Max(0, n - k)]).Sum())];
    }

    // A step may assert Sync as it begins, and negate it at a point within (User's Guide, p. 241).
    private static Marker? MarkerOf(SequenceStep step, int firstSample) => step.Marker switch
    {
        "HIGHATSTART" => new Marker(firstSample, firstSample + step.Samples.Length),
        "HIGHATSTARTGOLOW" => new Marker(firstSample, firstSample + step.MarkerPoint),
        _ => null,
    };

    private static string Quote(string name) => $"\"{name.ToUpperInvariant()}\"";

    private static void SetLimits(GeneratorChannel channel, bool on, double lowVolts, double highVolts)
    {
        if (Math.Max(Math.Abs(lowVolts), Math.Abs(highVolts)) > GeneratorChannel.MaxVolts)
        {
            throw ScpiErrors.Reject(ScpiErrors.OutOfRange);
        }

        if (on && (channel.OffsetVolts - channel.SwingVolts < lowVolts - 1e-9 || channel.OffsetVolts + channel.SwingVolts > highVolts + 1e-9))
        {
            throw ScpiErrors.Reject(ScpiErrors.Conflict);
        }

        (channel.LimitsOn, channel.LimitLowVolts, channel.LimitHighVolts) = (on, lowVolts, highVolts);
    }

    private ArbMemory MemoryOf(ScpiCommand command) => _memories[command.Channel - 1];

    private void ClearMemory(ScpiCommand command)
    {
        MemoryOf(command).Clear();
        ChannelOf(command).Waveform = null;
    }

    private void Store(ScpiCommand command, int? fullScaleCode) => MemoryOf(command).Add(
        command.Text(),
        command.Arguments.Length > LongestList + 1
            ? throw ScpiErrors.Reject(ScpiErrors.TooMuchData)
            : ReadPoints(command, fullScaleCode, FullScale));

    private void SetSampleRate(ScpiCommand command) =>
        ChannelOf(command).SampleRateHz = Clamp(command.Number(), 1e-6, ChannelOf(command).Filter == "OFF" ? 62.5e6 : 250e6);

    private void Select(ScpiCommand command)
    {
        GeneratorChannel channel = ChannelOf(command);
        if (MemoryOf(command).Sequence(command.Name()) is null)
        {
            _ = MemoryOf(command).Waveform(command.Name());
        }
        else if (channel.BurstOn)
        {
            channel.BurstOn = false;
            QueueError(ScpiErrors.Conflict);
        }

        channel.Waveform = command.Name();
    }
}
