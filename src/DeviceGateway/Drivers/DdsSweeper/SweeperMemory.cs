using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.DdsSweeper;

/// <summary>Writes and reads the DDS-Sweeper's table of plain, self-timed steps.</summary>
internal sealed partial class SweeperMemory(CommandChannel link, double carrierMhz)
{
    public const int EntryBytes = 12;
    private static readonly long TickNs = InstrumentModels.DdsSweeper.TickNs;
    public const double DdsClockMhz = 500;
    private const int ListedBytesPerEntry = 110;
    private readonly uint _frequency = (uint)Math.Round(carrierMhz * (1L << 32) / DdsClockMhz);

    public Task SetAsync(string command, CancellationToken cancellation) =>
        link.AskAsync(command, reply => Check(command, reply), cancellation);

    public Task SetOnceAsync(string command, CancellationToken cancellation) =>
        link.OnceAsync(command, async (wire, token) => Check(command, await link.AskAsync(wire, command, token)), cancellation);

    public async Task WriteAsync((int Code, long DurationNs)[] entries, CancellationToken cancellation)
    {
        byte[] block = new byte[EntryBytes * entries.Length];
        for (int index = 0; index < entries.Length; index++)
        {
            var entry = block.AsSpan(EntryBytes * index);
            BinaryPrimitives.WriteUInt32LittleEndian(entry, _frequency);
            BinaryPrimitives.WriteUInt16LittleEndian(entry[4..], (ushort)entries[index].Code);
            BinaryPrimitives.WriteUInt32LittleEndian(entry[8..], (uint)(entries[index].DurationNs / TickNs));
        }

        string command = $"setb 0 {entries.Length}";
        await link.RepeatableAsync(command, block.Length, async (wire, token) =>
        {
            await link.AnnounceBlockAsync(wire, command, reply => Check(command, reply, $"ready for {block.Length} bytes"), block, token);
            return Check(command, await link.ReadReplyAsync(wire, token));
        }, cancellation);

        // The end marker comes after the data, which could overwrite it.
        await SetAsync($"set 4 {entries.Length}", cancellation);
    }

    /// <summary>Reads every entry back.</summary>
    public Task CompareAsync((int Code, long DurationNs)[] entries, CancellationToken cancellation) =>
        link.RepeatableAsync("readtable", ListedBytesPerEntry * entries.Length, async (wire, token) =>
        {
            Check("readtable", await link.AskAsync(wire, "readtable", token), "Instruction Table Dump:");
            for (int index = 0; index < entries.Length; index++)
            {
                string line = await link.ReadReplyAsync(wire, token);
                if (!line.EndsWith(Listing(entries[index], first: index == 0), StringComparison.Ordinal))
                {
                    throw link.Mismatch($"'{line}' as entry {index}", "the one sent");
                }
            }

            return await link.ReadReplyAsync(wire, token) == "End of Instruction Table"
                ? true
                : throw link.Mismatch("further entries", $"{entries.Length}");
        }, cancellation);

    [GeneratedRegex("^(Unrecognized|Cannot|Missing|Invalid|Insufficient|Instruction table)")]
    private static partial Regex Complaint();

    // The writes to the AD9959's frequency, phase and amplitude registers, and the ticks less those that the timer itself takes.
    private string Listing((int Code, long DurationNs) entry, bool first)
    {
        long[] registers =
            [4, _frequency >> 24, _frequency >> 16, _frequency >> 8, _frequency, 5, 0, 0, 6, 0, 0x10 | (entry.Code >> 8), entry.Code];
        string bytes = string.Join(' ', registers.Select(value => (value & 0xFF).ToString("X2", CultureInfo.InvariantCulture)));
        return $"{bytes} | Timing: {(entry.DurationNs / TickNs) - (first ? 18 : 10):X2}";
    }

    private bool Check(string command, string reply, string expected = "ok") =>
        reply == expected ? true : throw (Complaint().IsMatch(reply) ? link.Refused(command, reply) : link.Garbled(command, reply));
}
