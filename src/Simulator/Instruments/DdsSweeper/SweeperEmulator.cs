using System.Globalization;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Instruments.DdsSweeper;

/// <summary>DDS-Sweeper firmware 0.4.0, playing plain self-timed steps. One of its channels, 0 to 3, feeds the AOM.</summary>
internal sealed partial class SweeperEmulator(Rack rack, int wiredChannel = 0, double carrierMhz = 80) : Emulator(rack)
{
    private const string Ok = "ok\n";
    private const int LineBuffer = 256;
    private const int StepBytes = 12;
    private const double DefaultClockHz = 500e6;

    // After a start the second core synchronises the DDS, with two sleeps of 1 ms: background() and sync() in dds-sweeper.c.
    private const long StartUpNs = 2_000_000;

    private SweeperTable _table = new();
    private bool _debug = true;
    private bool _modeSet;
    private double _clockHz = DefaultClockHz;
    private Phase _phase;
    private (long TimeNs, DdsTone? Tone)[] _run = [];
    private long _listensFromNs;
    private long _runEndNs;
    private DdsTone _tone;
    private DdsTone _heldBeforeRun;
    private PendingBlock? _block;

    private enum Phase
    {
        Idle,
        Stuck,
        Waiting,
        Playing,
        Aborted,
    }

    public override string Model => "DDS-Sweeper";

    /// <summary>Versions before 0.4 have no <c>board</c> command.</summary>
    public Version Firmware { get; set; } = new(0, 4, 0);

    private int Status => _phase switch
    {
        Phase.Stuck => 1,
        Phase.Waiting or Phase.Playing when NowNs < _listensFromNs => 1,
        Phase.Waiting => 2,
        Phase.Playing when NowNs < _runEndNs => 2,
        Phase.Aborted => 4,
        _ => 0,
    };

    protected override void PowerOn()
    {
        (_table, _debug, _clockHz, _block) = (new SweeperTable(), true, DefaultClockHz, null);
        Reset();
        _run = [];
    }

    protected override int MessageLength(ReadOnlySpan<char> pending) =>
        _block is { Bytes: int bytes } ? (pending.Length >= bytes ? bytes : 0)
        : pending[..Math.Min(pending.Length, LineBuffer)].IndexOf('\n') is >= 0 and int end ? end + 1
        : pending.Length >= LineBuffer ? LineBuffer : 0;

    protected override string Execute(string message)
    {
        try
        {
            return _block is null || IsAtPanel ? AtAnyTime(message) ?? WhileIdle(message) : ReadBlock(message);
        }
        catch (RejectionException rejection)
        {
            ReportRejection(message, rejection.Message.Split('\n')[0]);
            return rejection.Message;
        }
    }

    /// <summary>The trigger is a level, not an edge: see also <see cref="Arm"/>.</summary>
    protected override void OnEdge(bool rising, long timeNs)
    {
        // A pulse that is over before the firmware listens is missed.
        if (rising && _phase == Phase.Waiting && (timeNs >= _listensFromNs || Rack.Line.IsHigh))
        {
            Play(Math.Max(timeNs, _listensFromNs), onTriggerLine: true);
        }
    }

    private static bool Is(string line, string prefix) => line.StartsWith(prefix, StringComparison.Ordinal);

    /// <summary>The numbers after the command, up to the first thing that is none.</summary>
    private static double[] Numbers(string line) =>
    [
        .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)
            .TakeWhile(double.IsFinite),
    ];

    private static void Require(bool condition, string complaint, string then = "")
    {
        if (!condition)
        {
            throw new RejectionException($"{complaint}\n{then}");
        }
    }

    private static string Done(Action action)
    {
        action();
        return Ok;
    }

    private string? AtAnyTime(string line) =>
        Is(line, "version") ? $"{Firmware}\n"
        : Is(line, "board") && Firmware >= new Version(0, 4) ? "pico1\n"
        : Is(line, "clkstatus") ? FormattableString.Invariant($"0 {_clockHz / 4:0.000000} 4\n")
        : Is(line, "status") ? $"{Status}\n"
        : Is(line, "numtriggers") ? $"{_run.Count(step => step.TimeNs <= NowNs)}\n"
        : Is(line, "debug on") || Is(line, "debug off") ? Done(() => _debug = Is(line, "debug on"))
        : Is(line, "reset") ? Done(Reset)
        : Is(line, "abort") ? Done(Abort)
        : null;

    private string WhileIdle(string line)
    {
        Require(Status is 0 or 4, $"Cannot execute command \"{line}\" during buffered execution. Check status first.");
        double[] numbers = Numbers(line);
        return Is(line, "setchannels") ? SetChannels(numbers)
            : Is(line, "setclock") ? SetClock(numbers)
            : Is(line, "setamp") || Is(line, "setfreq") ? SetNow(numbers, Is(line, "setamp"))
            : Is(line, "mode") ? SetMode(numbers)
            : Is(line, "set ") || Is(line, "seti ") ? SetStep(numbers, inWords: Is(line, "seti "))
            : Is(line, "setb ") ? BeginBlock(numbers)
            : Is(line, "readtable") ? _table.Listing()
            : Is(line, "start") || Is(line, "hwstart") ? Arm(waits: Is(line, "hwstart"))
            : throw new RejectionException($"Unrecognized Command: \"{line}\"\n");
    }

    private void Reset()
    {
        Abort();
        (_phase, _modeSet, _table.Channels, _table.Mirrored) = (Phase.Idle, false, 1, false);
        Hold(default);
    }

    // An abort during the start-up is lost, since the second core then sets the status to running.
    private void Abort()
    {
        if (Status == 2)
        {
            _phase = Phase.Aborted;
            _run = [.. _run.Where(step => step.TimeNs <= NowNs)];
            Hold(_run.LastOrDefault(step => step.Tone is not null).Tone ?? _heldBeforeRun);
        }
    }

    private void Hold(DdsTone tone)
    {
        _tone = tone;
        Output.CutAt(NowNs);
        Output.Add(NowNs, Light(tone));
    }

    private int Light(DdsTone tone) => Aom.IsAligned(tone.Frequency * _clockHz / 4294967296e6, carrierMhz) ? tone.Amplitude : 0;

    private uint FrequencyWord(double hertz) => (uint)Math.Round(Math.Clamp(hertz / _clockHz, 0, 0.5) * 4294967296);

    private static int AmplitudeWord(double fraction) => (int)Math.Clamp(Math.Round(fraction * 1024), 0, 1023);

    private string SetChannels(double[] numbers)
    {
        Require(numbers.Length >= 1, "Missing Argument - expected: setchannels <num:int>");
        Require(numbers[0] is >= 0 and <= 4, "Invalid Channels - expected: num must be in range 0-4");
        (_table.Channels, _table.Mirrored) = (Math.Max(1, (int)numbers[0]), numbers[0] < 1);
        return Ok;
    }

    private string SetClock(double[] numbers)
    {
        Require(numbers.Length >= 2, "Missing Argument - expected: setclock <mode:int> <freq:int> (<pll_mult:int>)");
        double multiplier = numbers.Length > 2 ? numbers[2] : 4;
        Require(numbers[0] is 0 or 1, "Invalid Mode - mode must be in range 0-1");
        Require(multiplier is 1 or (>= 4 and <= 20), "Invalid Multiplier: multiplier must be 1 or in range 4-20");
        Require(numbers[1] > 0 && numbers[1] * multiplier <= DefaultClockHz, "Requested system clock frequency exceeds 500 MHz");
        _clockHz = numbers[1] * multiplier;
        return Ok;
    }

    private string SetNow(double[] numbers, bool isAmplitude)
    {
        Require(numbers.Length >= 2, "Missing Argument - expected a channel and a value");
        Require(numbers[0] is >= 0 and <= 3, "Invalid Channel - channel must be in range 0-3");
        if (numbers[0] == wiredChannel)
        {
            Hold(isAmplitude ? _tone with { Amplitude = AmplitudeWord(numbers[1]) } : _tone with { Frequency = FrequencyWord(numbers[1]) });
        }

        return Debug(isAmplitude ? "Amp" : "set freq", numbers[1]) + Ok;
    }

    private string Debug(string what, double value) => _debug ? FormattableString.Invariant($"{what}: {value:0.000000}\n") : "";

    private string SetMode(double[] numbers)
    {
        Require(numbers.Length >= 2, "Missing Argument - expected: mode <type:int> <timing:int>");
        Require(numbers[0] is >= 0 and <= 6, "Invalid Type - table type must be in range 0-6");
        Require(numbers is [0, 1, ..], "Invalid Type - the emulator plays only mode 0 1");
        _modeSet = true;
        return Ok;
    }

    private string Arm(bool waits)
    {
        Require(_modeSet, "Invalid Command - 'mode' must be defined before a table can be started");
        (_run, _heldBeforeRun) = ([], _tone);
        _listensFromNs = NowNs + StartUpNs;
        _phase = _table.End == 0 ? Phase.Stuck : Phase.Waiting;
        Require(_table.End > 0, $"{SweeperTable.NoEnd} Cannot execute!", Ok);
        if (!waits || Rack.Line.IsHigh)
        {
            Play(_listensFromNs, onTriggerLine: waits);
        }

        return Ok;
    }

    private void Play(long startNs, bool onTriggerLine)
    {
        _phase = Phase.Playing;
        _run = new (long, DdsTone?)[_table.End];
        long timeNs = startNs;
        for (int address = 0; address < _run.Length; address++)
        {
            _run[address] = (timeNs, _table.ToneOf(address, wiredChannel));
            timeNs += _table.DurationNs(address);
        }

        // The firmware is idle as soon as the last step is out: it does not wait for that step's time.
        _runEndNs = _table.Repeats ? long.MaxValue : _run[^1].TimeNs;
        if (_table.Repeats)
        {
            Report(startNs, IncidentKind.FreeRunning, "the table repeats for ever");
        }

        Rack.Announce(new TableRun(this, startNs, timeNs, onTriggerLine));
        Output.CutAt(startNs);
        foreach ((long stepNs, DdsTone? tone) in _run)
        {
            _tone = tone ?? _tone;
            Output.Add(stepNs, Light(_tone));
        }
    }

    private sealed record PendingBlock(int Address, int Bytes);
}
