using Bridge.Apparatus.Actuators;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Api;

/// <summary>Converts the planner's verdicts to and from the API's.</summary>
internal static class VerdictMessages
{
    public static Limit ToMessage(this LimitBound limit) => new() { Name = limit.Name, Unit = limit.Unit, Bound = limit.Bound };

    public static Verdict ToMessage(this PlanVerdict verdict) => new()
    {
        Playable = verdict.Playable,
        Margins = { verdict.Margins.Select(ToMessage) },
        Violations = { verdict.Violations.Select(ToMessage) },
    };

    public static PlanVerdict ToVerdict(this Verdict message) =>
        new([.. message.Margins.Select(ToMargin)], [.. message.Violations.Select(ToViolation)]);

    private static Margin ToMessage(LimitMargin margin) => new()
    {
        Limit = margin.Limit,
        Unit = margin.Unit,
        Bound = margin.Bound,
        Worst = margin.Worst,
        Headroom = margin.Headroom,
        TimeUs = margin.TimeUs,
    };

    private static Violation ToMessage(LimitViolation violation) => new()
    {
        Limit = violation.Limit,
        StartUs = violation.StartUs,
        EndUs = violation.EndUs,
        Worst = violation.Worst,
        Message = violation.Message,
    };

    private static LimitMargin ToMargin(Margin message) =>
        new(message.Limit, message.Unit, message.Bound, message.Worst, message.Headroom, message.TimeUs);

    private static LimitViolation ToViolation(Violation message) =>
        new(message.Limit, message.StartUs, message.EndUs, message.Worst, message.Message);
}
