using System.Text.RegularExpressions;
using Bridge.Simulator.Instruments.Scpi;

namespace Bridge.Simulator.Instruments.Agilent33250A;

/// <summary>An Agilent 33250A: one 12-bit table, stretched over one period of the set frequency.</summary>
internal sealed partial class Agilent33250AEmulator : GeneratorEmulator
{
    private const int FullScale = 2047;
    private const int ShortMemory = 16384;
    private const int LongMemory = 65536;
    private const string Volatile = "VOLATILE";
    private const long HeaderPauseNs = 1_000_000;

    private double[]? _sent;
    private double[] _resampled = [];
    private string _displayText = "";
    private long _lastBytesNs;
    private bool _overrun;

    public Agilent33250AEmulator(Rack rack)
        : base(rack, "Agilent Technologies,33250A,0,2.04-1.01-2.00-03-2", channels: 1, wiredChannel: 1)
    {
        Define("DATA:DAC", c => Store(c, FullScale));
        Define("DATA", c => Store(c, null));
        DefineAttributes(c => c.Arguments.Length > 0 || Wired.Waveform is not null ? Find(c) : BuiltInWaveform);
        Define("[SOURce]:FUNCtion:USER", Select, _ => Wired.Waveform ?? "EXP_RISE");
        Define("DISPlay:TEXT", c => _displayText = c.Name(), _ => $"\"{_displayText}\"");
        Define("DISPlay:TEXT:CLEar", _ => _displayText = "");
    }

    /// <summary>
    /// Refuses a block whose data come within 1 ms of its header. Off by default: on a busy computer the emulator may read both at
    /// once, however long the sender paused.
    /// </summary>
    public bool NeedsPauseAfterHeader { get; set; }

    public override string Model => "Agilent 33250A";

    protected override string ArbitraryFunction => "USER";

    protected override void PowerOn()
    {
        _sent = null;
        _displayText = "";
        base.PowerOn();
    }

    protected override void OnBytes(string pending, string arrived)
    {
        long nowNs = Rack.NowNs;
        if (NeedsPauseAfterHeader && BlockHeader().Match(pending + arrived) is { Success: true } header)
        {
            int dataAt = header.Index + header.Length + (header.Value[^1] - '0');
            bool dataBegins = pending.Length <= dataAt && dataAt < pending.Length + arrived.Length;
            bool paused = pending.Length == dataAt && nowNs - _lastBytesNs >= HeaderPauseNs;
            _overrun |= dataBegins && !paused;
        }

        _lastBytesNs = nowNs;
    }

    protected override double[] SelectedSamples() => Wired.Waveform is null ? BuiltInWaveform : _resampled;

    protected override double ArbitrarySampleNs(int points) => 1e9 / Wired.FrequencyHz / points;

    [GeneratedRegex("VOLATILE, *#[1-9]", RegexOptions.IgnoreCase)]
    private static partial Regex BlockHeader();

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
        if (_overrun)
        {
            _overrun = false;
            throw ScpiErrors.Reject(ScpiErrors.Overrun);
        }

        double[] points = ReadPoints(command, fullScaleCode, FullScale);
        _sent = points.Length is >= 1 and <= LongMemory ? points : throw ScpiErrors.Reject(ScpiErrors.TooMuchData);

        // The table fills the whole memory, which moves each step's edge to the nearest of its points.
        int size = points.Length <= ShortMemory ? ShortMemory : LongMemory;
        _resampled = [.. Enumerable.Range(0, size).Select(n => points[(int)((n + 0.5) * points.Length / size)])];
    }
}
