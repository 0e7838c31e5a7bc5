using System.Text;
using System.Text.Unicode;

namespace Bridge.Waveforms;

/// <summary>Tells how a text file was encoded.</summary>
internal static class TextEncoding
{
    public static string Decode(ReadOnlySpan<byte> bytes, string name)
    {
        var (wide, markLength) = Detect(bytes, name);
        return wide is null ? DecodeNarrow(bytes[markLength..]) : wide.GetString(bytes[markLength..]);
    }

    /// <summary>UTF-8 where it is valid, and else the Western Windows code page. Digits and signs are the same in all code pages.</summary>
    public static string DecodeNarrow(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);

    /// <summary>
    /// The UTF-16 or UTF-32 encoding of a file that starts so (null for 8-bit text), and the length of its byte-order mark.
    /// </summary>
    public static (Encoding? Wide, int MarkLength) Detect(ReadOnlySpan<byte> start, string name)
    {
        (Encoding? Wide, int MarkLength) found = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (null, 0),
        };

        var sample = start[found.MarkLength..Math.Min(start.Length, 4096)];
        foreach (char character in (found.Wide ?? Encoding.Latin1).GetString(sample))
        {
            if (character < '\t')
            {
                throw new InputException($"{name}: this is a binary file, not text. Check that it is the right file, or save it as text.");
            }
        }

        return found;
    }
}
