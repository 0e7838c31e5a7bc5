using Bridge.Apparatus.Instruments;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Bridge.DeviceGateway.Mqtt;

/// <summary>A table as it crosses MQTT: sample time, offset and scale, then code and sample count of each step. Little-endian.</summary>
internal static class TableBytes
{
    private const int HeaderBytes = 24;
    private const int StepBytes = 8;

    public static bool IsPossibleLength(int bytes, Capabilities model) =>
        bytes > HeaderBytes && (bytes - HeaderBytes) % StepBytes == 0 && (bytes - HeaderBytes) / StepBytes <= model.MaxEntries;

    public static byte[] Encode(Table table)
    {
        byte[] bytes = new byte[HeaderBytes + (StepBytes * table.Steps.Count)];
        WriteInt64LittleEndian(bytes, table.SampleNs);
        WriteDoubleLittleEndian(bytes.AsSpan(8), table.Offset);
        WriteDoubleLittleEndian(bytes.AsSpan(16), table.Scale);
        for (int index = 0, at = HeaderBytes; at < bytes.Length; index++, at += StepBytes)
        {
            WriteInt32LittleEndian(bytes.AsSpan(at), table.Steps[index].Code);
            WriteInt32LittleEndian(bytes.AsSpan(at + 4), table.Steps[index].Samples);
        }

        return bytes;
    }

    /// <summary>The values are not checked: see <see cref="TableCheck"/>.</summary>
    public static Table Decode(ReadOnlySpan<byte> bytes)
    {
        var steps = new Step[(bytes.Length - HeaderBytes) / StepBytes];
        for (int index = 0, at = HeaderBytes; index < steps.Length; index++, at += StepBytes)
        {
            steps[index] = new Step(ReadInt32LittleEndian(bytes[at..]), ReadInt32LittleEndian(bytes[(at + 4)..]));
        }

        return new Table(ReadInt64LittleEndian(bytes), ReadDoubleLittleEndian(bytes[8..]), ReadDoubleLittleEndian(bytes[16..]), steps);
    }
}
