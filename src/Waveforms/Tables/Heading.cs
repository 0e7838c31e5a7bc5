namespace Bridge.Waveforms.Tables;

/// <summary>A column's heading, taken apart: "Time [µs]", "time_us" and "time / us" all have the name "time" and the same unit.</summary>
/// <param name="Text">As the file has it.</param>
/// <param name="Name">Normalised, and empty if the heading is only a unit.</param>
/// <param name="UnitText">The unit as stated, even if unknown.</param>
internal sealed record Heading(string Text, string Name, string? UnitText)
{
    private static readonly string[] ChannelWords =
        ["channel", "chan", "chn", "kanal", "canal", "voie", "input", "trace", "probe", "port", "scope", "sensor", "adc"];

    public Unit? Unit => UnitText is null ? null : Unit.Find(UnitText);

    public static Heading Parse(string text)
    {
        // East Asian keyboards type wider brackets.
        text = text.Trim().Replace('（', '(').Replace('）', ')');
        int open = text.EndsWith(')') ? text.LastIndexOf('(') : text.EndsWith(']') ? text.LastIndexOf('[') : -1;
        if (open >= 0)
        {
            string stated = text[(open + 1)..^1].Trim();
            var inner = ParseSuffix(text[..open].Trim());

            // "S(t)" and "S (-)" state no unit, and "time_us (µs)" states one twice.
            return Unit.Normalise(stated) is "" or "t" or "1" or "dimensionless"
                || (inner.Unit is not null && inner.Unit == Unit.Find(stated))
                ? inner with { Text = text }
                : new Heading(text, Unit.Normalise(text[..open]), stated);
        }

        return ParseSuffix(text);
    }

    /// <summary>A table's headings. A lone A is amperes among other lone units, and else a channel's letter.</summary>
    public static Heading[] ParseAll(IReadOnlyList<string> texts)
    {
        Heading[] headings = [.. texts.Select(Parse)];
        bool onlyUnits = Array.TrueForAll(headings, heading => heading.Name.Length == 0);

        // field_A beside field_B is one of two channels.
        bool IsChannel(Heading heading) => heading.UnitText is "A" or "a" && heading.Text[^1] is 'A' or 'a'
            && ((heading.Text.Length == 1 && !onlyUnits)
                || Array.Exists(headings, other => other.Text.Equals($"{heading.Text[..^1]}B", StringComparison.OrdinalIgnoreCase)));
        return Array.ConvertAll(headings, heading => IsChannel(heading) ? WithoutUnit(heading.Text) : heading);
    }

    private static Heading WithoutUnit(string text) => new(text, Unit.Normalise(text), null);

    private static Heading ParseSuffix(string text)
    {
        int split = text.LastIndexOfAny(['_', ' ', '/', '-', '.']);
        string last = text[(split + 1)..];
        string before = text[..Math.Max(split, 0)].TrimEnd();

        // A lone S is the lattice, not seconds, and "amp" is as often an amplitude.
        if (Unit.Find(last) is null || text is "S" or "s" || last.Equals("amp", StringComparison.OrdinalIgnoreCase))
        {
            return WithoutUnit(text);
        }

        if (before.EndsWith(" in", StringComparison.OrdinalIgnoreCase))
        {
            return new Heading(text, Unit.Normalise(before[..^3]), last);
        }

        string name = Unit.Normalise(before);
        bool afterSlash = text[..(split + 1)].TrimEnd().EndsWith('/');
        return split > 0 && !afterSlash && IsChannelLetter(name, text[split], last) ? WithoutUnit(text) : new Heading(text, name, last);
    }

    // "Channel A" and "ch_A" name a channel. "Coil A" may, so after a space only a current or a field is in amperes.
    private static bool IsChannelLetter(string name, char separator, string suffix)
    {
        bool namesChannel = name is "ch" || Array.Exists(ChannelWords, word => name.EndsWith(word, StringComparison.Ordinal));
        bool namesCurrent = name is "i" or "in" or "field" || name.EndsWith("current", StringComparison.Ordinal);
        return suffix.Length == 1 && (namesChannel || (suffix is "A" or "a" && separator != '_' && !namesCurrent));
    }
}
