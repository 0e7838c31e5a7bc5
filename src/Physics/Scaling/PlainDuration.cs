using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Scaling;

/// <summary>How slowly a lattice must rise in a constant trap for the phase to stay flat by itself, by the scaling equations.</summary>
internal sealed class PlainDuration
{
    /// <summary>Beyond this a condensate is lost to heating anyway.</summary>
    public const double LongestUs = 3e6;

    private const double Growth = 1.2;

    /// <summary>The spread swings as the ramp lengthens, so this many durations in a row must do.</summary>
    private const int InARow = 3;

    private readonly Experiment _experiment;
    private readonly ScalingEquations _equations;

    public PlainDuration(Experiment experiment, BandTable bands)
    {
        _experiment = experiment;
        _equations = new ScalingEquations(experiment.Model, bands, BandInteraction.ToSecondOrder(bands));
    }

    /// <summary>The shortest sin² rise from the experiment's duration on that does as well. Null if none up to <see cref="LongestUs"/> does.</summary>
    public double? UsFor(double spread, CancellationToken cancellation)
    {
        int good = 0;
        for (double riseUs = _experiment.DurationUs; riseUs < LongestUs || good > 0; riseUs *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            good = SpreadAfter(riseUs) <= spread ? good + 1 : 0;
            if (good == InARow)
            {
                return riseUs / Math.Pow(Growth, InARow - 1);
            }
        }

        return null;
    }

    /// <summary>The worst from the end of the rise to the end of the hold.</summary>
    public double SpreadAfter(double riseUs)
    {
        bool ofSites = _experiment.Goal.Objective == ObjectiveKind.FlatSites;
        double rise = riseUs / _experiment.TimeUnitUs;
        int steps = Math.Max((int)(rise / (4 * _equations.MaxStep(1))), 40);
        var state = _equations.AtRest();
        for (int step = 0; step < steps; step++)
        {
            _equations.Advance(state, 1, Math.Pow(double.SinPi((step + 0.5) / steps / 2), 2), rise / steps);
        }

        double worst = _equations.Variance(state, ofSites);
        for (double held = 0; held < _experiment.Hold; held += rise / steps)
        {
            _equations.Advance(state, 1, 1, rise / steps);
            worst = Math.Max(worst, _equations.Variance(state, ofSites));
        }

        return 1 - Math.Exp(-worst);
    }
}
