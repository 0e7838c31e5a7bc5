using System.Globalization;

namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>The syntax of IEEE 488.2 messages. Blocks are skipped by their length, since their data may hold any byte.</summary>
internal static class ScpiParser
{
    private const string Blanks = " \t\r\n";

    /// <summary>The length of the first message with its LF, or 0 while it is incomplete.</summary>
    public static int MessageLength(ReadOnlySpan<char> text) => IndexOutsideData(text, '\n') + 1;

    /// <summary>The length of the block that starts the text, with its header; 0 for a malformed header, or one cut short.</summary>
    public static int BlockLength(ReadOnlySpan<char> text)
    {
        int digits = text.Length > 1 ? text[1] - '0' : 0;
        return digits is >= 1 and <= 9 && text.Length >= 2 + digits
            && int.TryParse(text.Slice(2, digits), NumberStyles.None, CultureInfo.InvariantCulture, out int bytes)
            ? 2 + digits + bytes
            : 0;
    }

    public static IEnumerable<ScpiCommand> Parse(string message)
    {
        string[] path = [];
        foreach (string unit in Split(message, ';').Where(unit => unit.Length > 0))
        {
            int blank = unit.AsSpan().IndexOfAny(Blanks);
            string header = blank < 0 ? unit : unit[..blank];
            bool isQuery = header.EndsWith('?');
            string[] nodes = (isQuery ? header[..^1] : header).Split(':');
            if (!header.StartsWith('*'))
            {
                // Without a leading colon, a header continues the branch of the one before it.
                nodes = header.StartsWith(':') ? nodes[1..] : [.. path, .. nodes];
                path = nodes[..^1];
            }

            yield return new ScpiCommand(nodes, isQuery, blank < 0 ? [] : [.. Split(unit.AsSpan(blank), ',')]);
        }
    }

    private static List<string> Split(ReadOnlySpan<char> text, char separator)
    {
        List<string> parts = [];
        while (true)
        {
            int end = IndexOutsideData(text, separator);
            parts.Add(Trim(end < 0 ? text : text[..end]));
            if (end < 0)
            {
                return parts;
            }

            text = text[(end + 1)..];
        }
    }

    private static string Trim(ReadOnlySpan<char> part)
    {
        part = part.TrimStart(Blanks);
        int block = part.IndexOf('#');
        int dataEnd = block < 0 ? 0 : Math.Min(part.Length, block + BlockLength(part[block..]));
        return part[..Math.Max(dataEnd, part.TrimEnd(Blanks).Length)].ToString();
    }

    private static int IndexOutsideData(ReadOnlySpan<char> text, char wanted)
    {
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] == wanted)
            {
                return at;
            }

            if (text[at] == '#')
            {
                at += Math.Max(0, BlockLength(text[at..]) - 1);
            }
        }

        return -1;
    }
}
