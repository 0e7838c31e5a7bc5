namespace Bridge.Waveforms;

/// <summary>Finds the word that a misspelt one was meant to be.</summary>
public static class Spelling
{
    private const int LongestWord = 100;

    /// <summary>The nearest candidate, if it is near enough to be a slip, or differs only by a unit at its end.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string? nearest = null;
        int least = Math.Clamp(word.Length / 3, 1, 3) + 1;
        string? sameStem = null;
        foreach (string candidate in candidates)
        {
            int distance = Distance(word, candidate);
            if (distance < least)
            {
                (nearest, least) = (candidate, distance);
            }

            if (Stem(candidate) == word || Stem(word) == candidate)
            {
                sameStem ??= candidate;
            }
        }

        return nearest ?? sameStem;
    }

    /// <summary>"Did you mean 'x'?", or else the list to choose from.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $"Did you mean '{nearest}'?" : $"Use one of: {string.Join(", ", candidates)}.";

    /// <summary>A user's text, made short and harmless enough to quote in a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        string shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(character => char.IsControl(character) ? ' ' : character))}'";
    }

    private static string Stem(string word) => word.LastIndexOf('_') is > 0 and int end && word.Length - end <= 4 ? word[..end] : word;

    // Edit distance with swaps of neighbours, blind to letter case.
    private static int Distance(string first, string second)
    {
        if (first.Length > LongestWord || second.Length > LongestWord)
        {
            return int.MaxValue;
        }

        string a = first.ToUpperInvariant(), b = second.ToUpperInvariant();
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
