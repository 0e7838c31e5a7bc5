using Bridge.Simulator.Instruments.Scpi;

namespace Bridge.Simulator.Instruments.Agilent33250A;

/// <summary>An Agilent 33250A: one 12-bit table, stretched over one period of the set frequency.</summary>
internal sealed class Agilent33250AEmulator : GeneratorEmulator
{
    private const int FullScale = 2047;
    private const int ShortMemory = 16384;
    private const int LongMemory = 65536;
    private const string Volatile = "VOLATILE";

    private double[]? _sent;
    private double[] _resampled = [];

    public Agilent33250AEmulator(Rack rack)
        : base(rack, "Agilent Technologies,33250A,0,2.04-1.01-2.00-03-2", channels: 1, wiredChannel: 1)
    {
        Define("DATA:DAC", c => Store(c, FullScale));
        Define("DATA", c => Store(c, null));
        DefineAttributes(c => c.Arguments.Length > 0 || Wired.Waveform is not null ? Find(c) : BuiltInWaveform);
        Define("[SOURce]:FUNCtion:USER", Select, _ => Wired.Waveform ?? "EXP_RISE");
    }

    public override string Model => "Agilent 33250A";

    protected override string ArbitraryFunction => "USER";

    protected override void PowerOn()
    {
        _sent = null;
        base.PowerOn();
    }

    protected override double[] SelectedSamples() => Wired.Waveform is null ? BuiltInWaveform : _resampled;

    protected override double ArbitrarySampleNs(int points) => 1e9 / Wired.FrequencyHz / points;

    private double[] Find(ScpiCommand command) =>
        _sent is not null && (command.Arguments.Length == 0 || ScpiHeader.Spells(command.Text(), Volatile))
            ? _sent
            : throw ScpiErrors.Reject(ScpiErrors.NoSuchWaveform);

    private void Select(ScpiCommand command)
    {
        _ = command.Text();
        _ = Find(command);
        Wired.Waveform = Volatile;
    }

    private void Store(ScpiCommand command, int? fullScaleCode)
    {
        command.Choice(Volatile);
        double[] points = ReadPoints(command, fullScaleCode, FullScale);
        _sent = points.Length is >= 1 and <= LongMemory ? points : throw ScpiErrors.Reject(ScpiErrors.TooMuchData);

        // The table fills the whole memory, which moves each step's edge to the nearest of its points.
        int size = points.Length <= ShortMemory ? ShortMemory : LongMemory;
        _resampled = [.. Enumerable.Range(0, size).Select(n => points[(int)((n + 0.5) * points.Length / size)])];
    }
}
