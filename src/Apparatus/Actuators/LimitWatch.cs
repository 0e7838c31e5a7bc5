using Bridge.Protos.V1;
using static System.FormattableString;

namespace Bridge.Apparatus.Actuators;

/// <summary>Follows one quantity through a shot, in order of time, and notes its margin to one limit and where it breaks it.</summary>
/// <param name="limit">The limit.</param>
/// <param name="isLower">Whether the quantity must stay above the bound.</param>
/// <param name="quantity">What to call the quantity in a message.</param>
/// <param name="remedy">What to do about a violation at the given time.</param>
internal sealed class LimitWatch(Limit limit, bool isLower, string quantity, Func<double, string> remedy)
{
    private const int MostViolations = 20;

    // Rounding leaves a ramp to zero at −4e-14. No instrument resolves this much.
    private const double Tolerance = 1e-9;

    private readonly List<Violation> _violations = [];
    private readonly Margin _margin = new()
    {
        Limit = limit.Name,
        Unit = limit.Unit,
        Bound = limit.Bound,
        Headroom = double.PositiveInfinity,
    };
    private Violation? _open;

    public Limit Limit => limit;

    public bool IsBroken => _violations.Count > 0;

    /// <summary>Takes the value that holds from one time to another.</summary>
    public void See(double value, double startUs, double endUs)
    {
        // NaN passes every comparison, so it is made to break the limit.
        value = double.IsNaN(value) ? (isLower ? double.NegativeInfinity : double.PositiveInfinity) : value;
        double headroom = Headroom(value);
        bool broken = headroom < -Tolerance;
        if (headroom < _margin.Headroom)
        {
            (_margin.Worst, _margin.Headroom, _margin.TimeUs) = (value, broken ? headroom : Math.Max(headroom, 0), startUs);
        }

        if (!broken)
        {
            _open = null;
        }
        else if (_open is not null)
        {
            _open.EndUs = endUs;
            _open.Worst = headroom < Headroom(_open.Worst) ? value : _open.Worst;
        }
        else if (_violations.Count < MostViolations)
        {
            _open = new Violation { Limit = limit.Name, StartUs = startUs, EndUs = endUs, Worst = value };
            _violations.Add(_open);
        }
    }

    /// <summary>Adds what it found, unless it saw nothing.</summary>
    public void Report(Verdict verdict)
    {
        if (_margin.Headroom < double.PositiveInfinity)
        {
            verdict.Margins.Add(_margin);
        }

        foreach (var violation in _violations)
        {
            string when = violation.StartUs == violation.EndUs
                ? Invariant($"At {violation.StartUs:0.###} µs")
                : Invariant($"From {violation.StartUs:0.###} to {violation.EndUs:0.###} µs");
            string what = Invariant(
                $"{quantity} {violation.Worst:G7} {limit.Unit}, {(isLower ? "below" : "above")} the {limit.Bound:G7} of {limit.Name}");
            violation.Message = $"{when} {what}. {remedy(violation.StartUs)}";
            verdict.Violations.Add(violation);
        }
    }

    private double Headroom(double value) => isLower ? value - limit.Bound : limit.Bound - value;
}
