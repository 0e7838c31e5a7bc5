using System.Text;

namespace Bridge.Simulator.Instruments.DdsSweeper;

/// <summary>What one channel of the AD9959 puts out.</summary>
internal readonly record struct DdsTone(uint Frequency, int Amplitude, int Phase);

/// <summary>The firmware's instruction memory in single-step mode.</summary>
internal sealed class SweeperTable
{
    public const int TickNs = 8;
    public const string NoEnd = "Instruction table does not contain a stop or repeat.";

    private readonly DdsTone[,] _tones = new DdsTone[5001, 4];
    private readonly uint[] _ticks = new uint[5001];

    /// <summary>How many channels each step sets, from channel 0 up.</summary>
    public int Channels { get; set; } = 1;

    /// <summary>One table plays on all four channels.</summary>
    public bool Mirrored { get; set; }

    /// <summary>The address of the end marker; 0 where there is none.</summary>
    public int End { get; set; }

    public bool Repeats { get; set; }

    public int Capacity => Channels == 4 ? 4032 : 5000;

    public uint ShortestTicks => (uint)(250 * (Channels + 1));

    /// <summary>Stores a step. One that is too short is lengthened, and only the result says so.</summary>
    public bool Set(int address, int channel, DdsTone tone, uint ticks)
    {
        End = End == address ? 0 : End;

        // The register has ten bits, and the firmware drops the others.
        _tones[address, channel] = tone with { Amplitude = tone.Amplitude & 0x3FF };
        _ticks[address] = Math.Max(ticks, ShortestTicks);
        return ticks >= ShortestTicks;
    }

    public long DurationNs(int address) => Math.Max(_ticks[address], ShortestTicks) * (long)TickNs;

    /// <summary>What a step puts on a channel; null where the table does not reach that channel.</summary>
    public DdsTone? ToneOf(int address, int channel) => Mirrored ? _tones[address, 0] : channel < Channels ? _tones[address, channel] : null;

    /// <summary>The reply to <c>readtable</c>: each step's register writes, and its timer count less the timer's overhead.</summary>
    public string Listing()
    {
        var text = new StringBuilder("Instruction Table Dump:\n");
        for (int address = 0; address < End; address++)
        {
            List<long> bytes = [1];
            for (int channel = 0; channel < Channels; channel++)
            {
                (uint f, int a, int p) = _tones[address, channel];
                bytes.AddRange(
                    [0, Mirrored ? 0xF2 : (16 << channel) | 2, 4, f >> 24, f >> 16, f >> 8, f, 5, p >> 8, p, 6, 0, 0x10 | (a >> 8), a]);
            }

            string hex = string.Concat(bytes.Select(value => $"{value & 0xFF:X2} "));
            long count = _ticks[address] - (address == 0 ? 18 : 10);
            text.Append(null, $"Offset: {address * bytes.Count} | Bytes for instruction {address}: {hex}| Timing: {count:X2} \n");
        }

        return text.Append(End == 0 ? $"{NoEnd} Cannot print\n" : "End of Instruction Table\n").ToString();
    }
}
