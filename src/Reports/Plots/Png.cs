using System.Buffers.Binary;
using System.IO.Compression;

namespace Bridge.Reports.Plots;

/// <summary>Writes an image of one palette index per pixel.</summary>
internal static class Png
{
    public static byte[] Encode(byte[] pixels, int width, byte[] palette)
    {
        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 3 }, leaveOpen: true))
        {
            for (int start = 0; start < pixels.Length; start += width)
            {
                const byte Unfiltered = 0;
                deflate.WriteByte(Unfiltered);
                deflate.Write(pixels, start, width);
            }
        }

        const byte BitsPerPixel = 8, IndexedColour = 3;
        byte[] header = [.. BigEndian((uint)width), .. BigEndian((uint)(pixels.Length / width)), BitsPerPixel, IndexedColour, 0, 0, 0];
        using var png = new MemoryStream();
        png.Write([0x89, .. "PNG\r\n\x1A\n"u8]);
        WriteChunk(png, "IHDR"u8, header);
        WriteChunk(png, "PLTE"u8, palette);
        WriteChunk(png, "IDAT"u8, packed.ToArray());
        WriteChunk(png, "IEND"u8, []);
        return png.ToArray();
    }

    private static void WriteChunk(MemoryStream png, ReadOnlySpan<byte> type, byte[] data)
    {
        png.Write(BigEndian((uint)data.Length));
        png.Write(type);
        png.Write(data);
        png.Write(BigEndian(~Crc32(Crc32(uint.MaxValue, type), data)));
    }

    private static uint Crc32(uint crc, ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ (0xEDB88320 * (crc & 1));
            }
        }

        return crc;
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
