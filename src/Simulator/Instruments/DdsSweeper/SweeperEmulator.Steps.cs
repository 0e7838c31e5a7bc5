using System.Buffers.Binary;
using System.Text;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Instruments.DdsSweeper;

// The commands that write the table.
internal sealed partial class SweeperEmulator
{
    /// <summary>The trap here is that a complaint is followed by <c>ok</c>.</summary>
    private string SetStep(double[] numbers, bool inWords)
    {
        Require(_modeSet, "Invalid Command - 'mode' must be defined before instructions can be set", Ok);
        Require(numbers.Length >= 2, "Missing Argument - expected: set <channel:int> <addr:int>", Ok);
        Require(numbers[0] is >= 0 and <= 5, "Invalid Channel - expected 0-3 for channels or 4/5 for stop/repeat instruction", Ok);
        (int channel, int address) = ((int)numbers[0], (int)numbers[1]);
        Require(channel > 3 || numbers.Length >= 6, "Missing Argument - expected a frequency, an amplitude, a phase and a time", Ok);
        Require(address >= 0 && address < _table.Capacity + (channel > 3 ? 1 : 0), "Insufficient space for instruction", Ok);
        if (channel > 3)
        {
            (_table.End, _table.Repeats) = (address, channel == 5);
            return Ok;
        }

        DdsTone tone = inWords
            ? new DdsTone((uint)numbers[2], (int)numbers[3], (int)numbers[4])
            : new DdsTone(FrequencyWord(numbers[2]), AmplitudeWord(numbers[3]), (int)Math.Round(numbers[4] / 360 * 16384) & 0x3FFF);
        Store(address, channel, tone, (uint)Math.Round(inWords ? numbers[5] : numbers[5] * 1e9 / SweeperTable.TickNs));
        return (inWords ? "" : Debug($"Set ins #{address} for channel {channel} with amp", numbers[3])) + Ok;
    }

    private void Store(int address, int channel, DdsTone tone, uint ticks)
    {
        if (!_table.Set(address, channel, tone, ticks))
        {
            Report(NowNs, IncidentKind.StretchedStep, $"step {address} was lengthened from {ticks} to {_table.ShortestTicks} ticks");
        }
    }

    private string BeginBlock(double[] numbers)
    {
        Require(numbers.Length >= 2, "Missing Argument - expected: setb <start addr:int> <instruction count:int>");
        Require(numbers[0] >= 0 && numbers[1] >= 0 && numbers[0] + numbers[1] <= _table.Capacity, "Insufficient space for instructions");
        Require(_modeSet, "Invalid Command - 'mode' must be defined before instructions can be set");
        _table.End = _table.End <= numbers[0] + numbers[1] ? 0 : _table.End;
        int bytes = (int)numbers[1] * _table.Channels * StepBytes;
        _block = bytes > 0 ? new PendingBlock((int)numbers[0], bytes) : null;
        return $"ready for {bytes} bytes\n{(bytes > 0 ? "" : Ok)}";
    }

    private string ReadBlock(string data)
    {
        int first = _block!.Address;
        _block = null;
        byte[] bytes = Encoding.Latin1.GetBytes(data);
        for (int index = 0; index < bytes.Length / StepBytes; index++)
        {
            ReadOnlySpan<byte> step = bytes.AsSpan(index * StepBytes);
            var tone = new DdsTone(
                BinaryPrimitives.ReadUInt32LittleEndian(step),
                BinaryPrimitives.ReadUInt16LittleEndian(step[4..]),
                BinaryPrimitives.ReadUInt16LittleEndian(step[6..]));
            Store(first + (index / _table.Channels), index % _table.Channels, tone, BinaryPrimitives.ReadUInt32LittleEndian(step[8..]));
        }

        return Ok;
    }
}
