using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace Bridge.Simulator.Instruments.MoglabsXrf;

/// <summary>The table as <c>DUMP</c> and <c>UPLOAD</c> carry it: a header, then four words an entry, each with its high half first.</summary>
internal static class XrfBinaryTable
{
    public const int EntryBytes = 16;

    public static string Dump(ReadOnlySpan<XrfSetting> entries)
    {
        var bytes = new byte[sizeof(int) + (EntryBytes * (entries.Length + 1))];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, bytes.Length - sizeof(int));
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(sizeof(int)), 0x10000 + entries.Length);
        int at = sizeof(int) + EntryBytes;
        for (int index = 0; index < entries.Length; index++)
        {
            XrfSetting entry = entries[index];
            uint control = index == entries.Length - 1 ? 1u << 31 : 0;
            foreach (uint word in (uint[])[control, (uint)entry.DurationUs, (uint)((entry.Amplitude << 16) + entry.Phase), entry.Frequency])
            {
                BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(at), BitOperations.RotateLeft(word, 16));
                at += sizeof(uint);
            }
        }

        return Encoding.Latin1.GetString(bytes);
    }

    public static XrfSetting[] Parse(string data)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(data);
        int count = (bytes.Length / EntryBytes) - 1;
        if (BinaryPrimitives.ReadInt32LittleEndian(bytes) != 0x10000 + count)
        {
            throw new RejectionException("Invalid table header");
        }

        uint Word(int entry, int word) =>
            BitOperations.RotateLeft(BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan((EntryBytes * entry) + (sizeof(uint) * word))), 16);
        return [.. Enumerable.Range(1, count).Select(
            n => new XrfSetting(Word(n, 3), (int)(Word(n, 2) >> 16) & 0x3FFF, (int)(Word(n, 2) & 0xFFFF), XrfFields.CheckDuration(Word(n, 1))))];
    }
}
