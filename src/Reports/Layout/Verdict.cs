using Bridge.Lab.Common;

namespace Bridge.Reports.Layout;

/// <summary>What a report opens with: a sentence, and about three numbers.</summary>
internal sealed record Verdict(Tone Tone, string Words, params Headline[] Figures);

internal enum Tone
{
    Good,
    Caution,
    Bad,
}
