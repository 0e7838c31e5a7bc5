using System.Buffers.Binary;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.MoglabsXrf;

internal readonly record struct XrfEntry(int Amplitude, int DurationUs);

/// <summary>
/// Writes and reads one channel's table. Binary transfer is four times as fast as text, but its layout can change with the
/// firmware, so it is used only after entries written as text have come back in exactly the layout expected.
/// </summary>
internal sealed class XrfMemory(XrfChannel xrf, int channel, double carrierMhz)
{
    private const int EntryBytes = 16;
    private const int FewEntries = 8;
    private readonly uint _frequency = (uint)Math.Round(carrierMhz * (1L << 32) / 1000);
    private (string Identity, bool Works)? _binary;

    /// <summary>The carrier's frequency word, as a command takes it.</summary>
    public string Carrier => $"0x{_frequency:X8}";

    private CommandChannel Link => xrf.Channel;

    public async Task WriteAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        if (entries.Length > FewEntries && _binary?.Identity != Link.Identity)
        {
            XrfEntry[] probe = [entries[0], entries.MaxBy(entry => entry.Amplitude) with { DurationUs = 0x12345 }];
            _binary = (Link.Identity, await ProbeAsync(probe, cancellation));
        }

        await (UsesBinary(entries) ? WriteBinaryAsync(entries, cancellation) : WriteTextAsync(entries, cancellation));
    }

    /// <summary>Writes a table as text. By number and not by appending, so that an entry whose reply was lost can be sent again.</summary>
    public IEnumerable<string> TextCommands(XrfEntry[] entries) =>
    [
        $"TABLE,CLEAR,{channel}",
        .. entries.Select((entry, index) => $"TABLE,ENTRY,{channel},{index + 1},{Carrier},0x{entry.Amplitude:X},0deg,{entry.DurationUs}us"),
        $"TABLE,ENTRIES,{channel},{entries.Length}",
    ];

    public async Task CompareLengthAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        int count = await xrf.ReadEntryCountAsync(channel, cancellation);
        if (count != entries.Length)
        {
            throw Link.Changed($"its table has {count} entries, and should have {entries.Length}");
        }
    }

    /// <summary>Reads every entry back.</summary>
    public async Task CompareAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        await CompareLengthAsync(entries, cancellation);
        if (UsesBinary(entries))
        {
            await CompareBinaryAsync(entries, cancellation);
            return;
        }

        for (int index = 0; index < entries.Length; index++)
        {
            long[] words = [_frequency, entries[index].Amplitude, 0, entries[index].DurationUs];
            string expected = string.Join(", ", words.Select(word => $"0x{word:X}"));
            await Link.ExpectAsync(
                $"TABLE,HEXENTRY,{channel},{index + 1}", expected, reply => XrfChannel.Words(reply).SequenceEqual(words), cancellation);
        }
    }

    // Each 32-bit word goes out as its high half, then its low half, and each half low byte first.
    private static void Put(Span<byte> bytes, uint word) => BinaryPrimitives.WriteUInt32LittleEndian(bytes, uint.RotateLeft(word, 16));

    private bool UsesBinary(XrfEntry[] entries) => entries.Length > FewEntries && _binary == (Link.Identity, true);

    private async Task<bool> ProbeAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        await WriteTextAsync(entries, cancellation);
        try
        {
            await CompareBinaryAsync(entries, cancellation);
            return true;
        }
        catch (InstrumentException error) when (error.Fault is InstrumentFault.Refused or InstrumentFault.Mismatch)
        {
            return false;
        }
    }

    private async Task WriteTextAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        foreach (string command in TextCommands(entries))
        {
            await xrf.SetAsync(command, cancellation);
        }
    }

    private async Task WriteBinaryAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        byte[] block = Encode(entries);
        string command = $"TABLE,UPLOAD,{channel},{block.Length}";
        await xrf.SetAsync($"TABLE,CLEAR,{channel}", cancellation);
        await Link.RepeatableAsync(command, block.Length, async (wire, token) =>
        {
            await Link.AnnounceBlockAsync(wire, command, reply => xrf.CheckOk(command, reply), block, token);

            // Whether a second reply follows the data is not known.
            await Link.SkipRepliesAsync(wire, token);
            return true;
        }, cancellation);
    }

    private Task<bool> CompareBinaryAsync(XrfEntry[] entries, CancellationToken cancellation)
    {
        byte[] expected = Encode(entries);
        string command = $"TABLE,DUMP,{channel}";
        return Link.RepeatableAsync(command, expected.Length, async (wire, token) =>
        {
            await wire.WriteLineAsync(command, token);
            byte[] head = await wire.ReadBlockAsync(4, token);
            if (head.AsSpan().SequenceEqual("ERR:"u8))
            {
                throw Link.Refused(command, await wire.ReadLineAsync(token));
            }

            uint length = BinaryPrimitives.ReadUInt32LittleEndian(head);
            if (length != expected.Length)
            {
                throw Link.Mismatch($"a table of {length} bytes", $"{expected.Length}");
            }

            byte[] found = await wire.ReadBlockAsync(expected.Length, token);
            int same = expected.AsSpan().CommonPrefixLength(found);
            return same == expected.Length ? true : throw Link.Mismatch($"another entry {same / EntryBytes}", "the one sent");
        }, cancellation);
    }

    private byte[] Encode(XrfEntry[] entries)
    {
        byte[] block = new byte[EntryBytes * (entries.Length + 1)];
        BinaryPrimitives.WriteInt32LittleEndian(block, 0x10000 + entries.Length);
        for (int index = 0; index < entries.Length; index++)
        {
            var entry = block.AsSpan(EntryBytes * (index + 1));
            Put(entry, index == entries.Length - 1 ? 1u << 31 : 0);
            Put(entry[4..], (uint)entries[index].DurationUs);
            Put(entry[8..], (uint)entries[index].Amplitude << 16);
            Put(entry[12..], _frequency);
        }

        return block;
    }
}
