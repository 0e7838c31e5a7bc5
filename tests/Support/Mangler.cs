using System.Text;

namespace Bridge.Testing;

/// <summary>Seeded damage to a message, for fuzzing.</summary>
internal static class Mangler
{
    private static readonly string[] Inserts =
    [
        "-", "99999999999999999999", "1e999", "NaN", "null", "0x", "0xFFFFFFFF", "ERR:",
        "\"", ",", "\n", "\r\n", "\0", "[[[[[[", "{}", "\\ud800",
    ];

    public static byte[] Mangle(byte[] message, Random random)
    {
        int at = random.Next(message.Length + 1);
        int after = Math.Min(message.Length, at + random.Next(1, 4));
        byte[] noise = new byte[random.Next(1, 40)];
        random.NextBytes(noise);
        return random.Next(9) switch
        {
            0 => message[..at],
            1 => [.. message, .. message],
            2 => noise,
            3 => [.. message[..at], .. message[after..]],
            4 => [.. message[..at], .. noise[..1], .. message[Math.Min(message.Length, at + 1)..]],
            5 =>
                [.. message.Select(value => char.IsAsciiDigit((char)value) && random.Next(4) == 0 ? (byte)('0' + random.Next(10)) : value)],
            6 => [.. message[..at], .. Enumerable.Repeat((byte)random.Next(32, 127), 20_000), .. message[at..]],
            _ => [.. message[..at], .. Encoding.ASCII.GetBytes(Inserts[random.Next(Inserts.Length)]), .. message[after..]],
        };
    }
}
