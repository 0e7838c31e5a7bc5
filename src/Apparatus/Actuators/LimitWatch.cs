using Bridge.Apparatus.Instruments;
using static System.FormattableString;

namespace Bridge.Apparatus.Actuators;

/// <summary>Follows one quantity through a shot, in order of time, and notes its margin to one limit and where it breaks it.</summary>
/// <param name="limit">The limit.</param>
/// <param name="isLower">Whether the quantity must stay above the bound.</param>
/// <param name="quantity">What to call the quantity in a message.</param>
/// <param name="remedy">What to do about a violation at the given time.</param>
internal sealed class LimitWatch(LimitBound limit, bool isLower, string quantity, Func<double, string> remedy)
{
    private const int MostViolations = 20;

    // Rounding leaves a ramp to zero at −4e-14. No instrument resolves this much.
    private const double Tolerance = 1e-9;

    private readonly List<Stretch> _broken = [];
    private Stretch? _open;
    private double _headroom = double.PositiveInfinity;
    private double _worst;
    private double _worstUs;

    public LimitBound Limit => limit;

    public bool IsBroken => _broken.Count > 0;

    /// <summary>Null if it saw nothing.</summary>
    public LimitMargin? Margin =>
        _headroom < double.PositiveInfinity ? new LimitMargin(limit.Name, limit.Unit, limit.Bound, _worst, _headroom, _worstUs) : null;

    public IEnumerable<LimitViolation> Violations => _broken.Select(Describe);

    /// <summary>Watches the number of entries in an actuator's table.</summary>
    public static LimitWatch OfMemory(string actuator, Capabilities model) => new(
        new LimitBound($"{actuator}.memory", "entries", Math.Min(model.MaxEntries, OutputPlan.MostSamples)),
        isLower: false,
        $"the {actuator}'s table takes",
        _ => $"Shorten the ramp or its hold, or raise {actuator}.sample_us.");

    /// <summary>Takes one value for each sample of a clock.</summary>
    public void See(ReadOnlySpan<double> samples, SampleClock clock)
    {
        for (int sample = 0; sample < samples.Length; sample++)
        {
            See(samples[sample], clock.StartUs(sample), clock.StartUs(sample + 1));
        }
    }

    /// <summary>Takes the value that holds from one time to another.</summary>
    public void See(double value, double startUs, double endUs)
    {
        // NaN passes every comparison, so it is made to break the limit.
        if (double.IsNaN(value))
        {
            value = isLower ? double.NegativeInfinity : double.PositiveInfinity;
        }

        double headroom = Headroom(value);
        bool broken = headroom < -Tolerance;
        if (headroom < _headroom)
        {
            _headroom = broken ? headroom : Math.Max(headroom, 0);
            _worst = value;
            _worstUs = startUs;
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
        else if (_broken.Count < MostViolations)
        {
            _open = new Stretch { StartUs = startUs, EndUs = endUs, Worst = value };
            _broken.Add(_open);
        }
    }

    private LimitViolation Describe(Stretch stretch)
    {
        string when = stretch.StartUs == stretch.EndUs
            ? Invariant($"At {stretch.StartUs:0.###} µs")
            : Invariant($"From {stretch.StartUs:0.###} to {stretch.EndUs:0.###} µs");
        string side = isLower ? "below" : "above";
        string what = Invariant($"{quantity} {stretch.Worst:G7} {limit.Unit}, {side} the {limit.Bound:G7} of {limit.Name}");
        return new LimitViolation(limit.Name, stretch.StartUs, stretch.EndUs, stretch.Worst, $"{when} {what}. {remedy(stretch.StartUs)}");
    }

    private double Headroom(double value) => isLower ? value - limit.Bound : limit.Bound - value;

    private sealed class Stretch
    {
        public double StartUs { get; init; }

        public double EndUs { get; set; }

        public double Worst { get; set; }
    }
}
