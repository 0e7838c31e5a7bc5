using System.Globalization;
using Bridge.Hil.Fixtures;

namespace Bridge.Hil.Campaign;

/// <summary>Damage to single messages.</summary>
internal static class Tampering
{
    /// <summary>Flips one bit.</summary>
    public static string Garble(string message, int detail)
    {
        char[] bytes = message.ToCharArray();
        bytes[detail % bytes.Length] ^= (char)(1 << (detail / bytes.Length % 8));
        return new string(bytes);
    }

    /// <summary>The message without one entry of the ramp that it carries; null if it carries none.</summary>
    /// <param name="message">What was sent.</param>
    /// <param name="before">The message before it, which announces a synthesiser's binary data.</param>
    public static string? DropEntry(string message, string before)
    {
        const int Entry = 10;
        int hash = message.IndexOf('#', StringComparison.Ordinal);
        if (hash > 0 && message.AsSpan(0, hash).Contains(":DAC", StringComparison.Ordinal) && message.Length > 200)
        {
            string data = message[(hash + 2 + message[hash + 1] - '0')..^1].Remove(2 * Entry, 2);
            string length = data.Length.ToString(CultureInfo.InvariantCulture);
            return $"{message[..hash]}#{length.Length}{length}{data}\n";
        }

        // The length was announced, so the entry before it takes its place.
        int size = before.StartsWith("TABLE,UPLOAD", StringComparison.Ordinal) ? 16
            : before.StartsWith("setb", StringComparison.Ordinal) ? 12 : 0;
        return size > 0 && message.Length > size * (Entry + 2)
            ? message.Remove(size * Entry, size).Insert(size * Entry, message.Substring(size * (Entry - 1), size))
            : null;
    }

    /// <summary>Writes in pieces, with a pause between them, whenever it is told to.</summary>
    public sealed class SplittingStream(Stream inner, Func<bool> splits) : StreamWrapper(inner)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            int piece = splits() ? Math.Max(1, count / 7) : count;
            for (int done = 0; done < count; done += piece)
            {
                base.Write(buffer, offset + done, Math.Min(piece, count - done));
                Thread.Sleep(piece < count ? 2 : 0);
            }
        }
    }
}
