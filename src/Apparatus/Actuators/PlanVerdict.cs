namespace Bridge.Apparatus.Actuators;

/// <summary>One limit that shots are held against, under a name such as "coil.supply_volts".</summary>
internal sealed record LimitBound(string Name, string Unit, double Bound);

/// <summary>The closest approach to one limit. The headroom is negative where the limit is broken.</summary>
internal sealed record LimitMargin(string Limit, string Unit, double Bound, double Worst, double Headroom, double TimeUs);

/// <summary>One stretch of time in which a limit is broken. The message gives cause and remedy.</summary>
internal sealed record LimitViolation(string Limit, double StartUs, double EndUs, double Worst, string Message);

/// <summary>Whether an apparatus can play a shot, and how closely.</summary>
internal sealed record PlanVerdict(IReadOnlyList<LimitMargin> Margins, IReadOnlyList<LimitViolation> Violations)
{
    public bool Playable => Violations.Count == 0;

    public static PlanVerdict Of(IReadOnlyList<LimitWatch> watches) =>
        new([.. watches.Select(watch => watch.Margin).OfType<LimitMargin>()], [.. watches.SelectMany(watch => watch.Violations)]);

    /// <summary>The first violation in words, and how many follow.</summary>
    public string Explain()
    {
        string[] others = [.. Violations.Skip(1).Select(violation => violation.Limit).Distinct()];
        string more = others.Length == 0 ? "" : $" ({Violations.Count - 1} more, of {string.Join(", ", others)}.)";
        return Violations[0].Message + more;
    }
}
