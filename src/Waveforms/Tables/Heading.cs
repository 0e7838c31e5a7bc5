namespace Bridge.Waveforms.Tables;

/// <summary>A column's heading, taken apart: "Time [µs]", "time_us" and "time / us" all have the name "time" and the same unit.</summary>
/// <param name="Text">As the file has it.</param>
/// <param name="Name">Normalised, and empty if the heading is only a unit.</param>
/// <param name="UnitText">The unit as stated, even if unknown.</param>
internal sealed record Heading(string Text, string Name, string? UnitText)
{
    public Unit? Unit => UnitText is null ? null : Unit.Find(UnitText);

    public static Heading Parse(string text)
    {
        text = text.Trim();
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

    private static Heading ParseSuffix(string text)
    {
        int split = text.LastIndexOfAny(['_', ' ', '/', '-', '.']);
        string last = text[(split + 1)..], before = text[..Math.Max(split, 0)].TrimEnd();

        // A lone S is the lattice, not seconds.
        return Unit.Find(last) is null || text is "S" or "s"
            ? new Heading(text, Unit.Normalise(text), null)
            : new Heading(text, Unit.Normalise(before.EndsWith(" in", StringComparison.OrdinalIgnoreCase) ? before[..^3] : before), last);
    }
}
