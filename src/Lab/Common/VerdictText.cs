using System.Text.Json.Nodes;
using Bridge.Apparatus.Actuators;
using static System.FormattableString;

namespace Bridge.Lab.Common;

/// <summary>Margins and violations, as JSON and in words.</summary>
internal static class VerdictText
{
    public static JsonObject ToJson(PlanVerdict verdict) => new()
    {
        ["playable"] = verdict.Playable,
        ["margins"] = ToJson(verdict.Margins),
        ["violations"] = Json.Array(verdict.Violations.Select(violation => new JsonObject
        {
            ["limit"] = violation.Limit,
            ["start_us"] = violation.StartUs,
            ["end_us"] = violation.EndUs,
            ["worst"] = violation.Worst,
            ["message"] = violation.Message,
        })),
    };

    public static JsonArray ToJson(IEnumerable<LimitMargin> margins) => Json.Array(margins.Select(margin => new JsonObject
    {
        ["limit"] = margin.Limit,
        ["unit"] = margin.Unit,
        ["bound"] = margin.Bound,
        ["worst"] = margin.Worst,
        ["headroom"] = margin.Headroom,
        ["time_us"] = margin.TimeUs,
    }));

    public static string Describe(PlanVerdict verdict) => string.Join('\n',
    [
        verdict.Playable ? "The apparatus can play it." : "The apparatus cannot play it.",
        .. verdict.Margins.Select(Line),
        .. verdict.Violations.Select(violation => violation.Message),
    ]);

    public static string Line(LimitMargin margin) =>
        Invariant($"  {margin.Limit,-22}{margin.Worst,10:0.###} {margin.Unit,-8} limit {margin.Bound:0.###}")
        + (margin.Headroom < 0 ? "  BROKEN" : "");
}
