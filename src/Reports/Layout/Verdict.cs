namespace Bridge.Reports.Layout;

/// <summary>What a report opens with: a sentence, and about three numbers.</summary>
internal sealed record Verdict(Tone Tone, string Words, params KeyFigure[] Figures);

/// <summary>A headline number, with a remark such as "was 0.87".</summary>
internal sealed record KeyFigure(string Name, string Value, string? Remark = null);

internal enum Tone
{
    Good,
    Caution,
    Bad,
}
