using System.Globalization;

namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>
/// A header as manuals print it: <c>[SOURce#]:VOLTage:OFFSet</c>. Capitals are the short form, brackets may be left out, and a
/// channel number may stand at <c>#</c>.
/// </summary>
internal sealed class ScpiHeader(string pattern)
{
    private readonly (string Word, bool Optional, bool Numbered)[] _nodes =
        [.. pattern.Split(':').Select(node => (node.Trim('[', ']', '#'), node[0] == '[', node.Contains('#', StringComparison.Ordinal)))];

    public static ReadOnlySpan<char> ShortForm(string word) =>
        word.AsSpan().IndexOfAnyInRange('a', 'z') is >= 0 and int end ? word.AsSpan(0, end) : word;

    public static bool Spells(ReadOnlySpan<char> text, string word) =>
        text.Equals(word, StringComparison.OrdinalIgnoreCase) || text.Equals(ShortForm(word), StringComparison.OrdinalIgnoreCase);

    public bool Matches(string[] header, out int channel)
    {
        channel = 1;
        int next = 0;
        foreach ((string word, bool optional, bool numbered) in _nodes)
        {
            ReadOnlySpan<char> text = next < header.Length ? header[next] : "";
            ReadOnlySpan<char> stem = numbered ? text.TrimEnd("0123456789") : text;
            if (Spells(stem, word))
            {
                next++;
                if (stem.Length < text.Length && !int.TryParse(text[stem.Length..], CultureInfo.InvariantCulture, out channel))
                {
                    return false;
                }
            }
            else if (!optional)
            {
                return false;
            }
        }

        return next == header.Length;
    }
}
