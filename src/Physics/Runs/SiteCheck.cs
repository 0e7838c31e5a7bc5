using System.Numerics;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>What the points per site and the axial step get wrong.</summary>
/// <param name="CommonRad">The error of the phase that all atoms share at the ramp's end.</param>
/// <param name="EndRad">The rms of the rest, which depends on the density and differs from site to site.</param>
/// <param name="HeldRad">The same at the hold's end.</param>
/// <param name="Excited">The error of the excited fraction.</param>
internal readonly record struct SiteError(double CommonRad, double EndRad, double HeldRad, double Excited)
{
    /// <summary>The most that such errors can change a cloud's figures.</summary>
    /// <remarks>A phase error of rms ε moves √(1 − s) by at most ε√s + ε²/2, and so the spread s by about 2ε√(s(1 − s)) + ε².</remarks>
    public Figures Bound(Figures figures)
    {
        static double Of(double spread, double errorRad) => (2 * errorRad * Math.Sqrt(spread * Math.Max(1 - spread, 0.01))) + (errorRad * errorRad);
        double ofSpread = Of(figures.PhaseSpread, EndRad);
        return new Figures(ofSpread, EndRad, ofSpread, Excited, figures.SiteSpread is { } sites ? Of(sites, EndRad) : null)
        {
            HeldPhaseSpread = figures.HeldPhaseSpread is { } held ? Of(held, HeldRad) : null,
            HeldSiteSpread = figures.HeldSiteSpread is { } heldSites ? Of(heldSites, HeldRad) : null,
            SloshUm = 0 * figures.SloshUm,
        };
    }
}

/// <summary>
/// Measures the errors of the points per site and of the axial step. They arise within each site, whatever the cloud's shape, so
/// one row of evenly filled sites shows them. A real cloud evens out part of such an error by flowing, so this overstates it.
/// </summary>
internal sealed class SiteCheck
{
    /// <summary>The points of the exact run. It has only as many sites as leave each plenty of them.</summary>
    private const int ExactPoints = 48;

    /// <summary>Shares of the peak density, one standard deviation to either side of the mean over a Thomas-Fermi cloud.</summary>
    private static readonly double[] Densities = [0.34, 0.8];

    private readonly Trial _trial;
    private readonly Outcome[] _exact;

    public SiteCheck(Trial trial)
    {
        _trial = trial;
        var bands = new BlochBands(trial.DepthEr);
        int sites = Math.Max(ExactPoints / (Resolution.PointsPerSite(bands) + 6), 1);
        _exact = PlayAll(ExactPoints, sites, Resolution.LatticeStep(trial.Model, bands) / 2);
    }

    /// <summary>The share of the atoms that the ramp lifts out of the state in which they would rest.</summary>
    public double Lifted => _exact.Average(outcome => 1 - Amplitudes.Norm(outcome.AtEnd.Overlap));

    public SiteError ErrorOf(Resolution resolution)
    {
        var outcomes = PlayAll(resolution.Points, resolution.Sites, resolution.MaxStep);
        Complex Miss(int density, Func<Outcome, Moment> moment) => moment(outcomes[density]).Overlap / moment(_exact[density]).Overlap;
        double RmsRad(Func<Outcome, Moment> moment) => double.Hypot(
            (Miss(1, moment) / Miss(0, moment)).Phase / 2, Math.Sqrt(outcomes.Average(outcome => moment(outcome).SiteVariance)));
        return new SiteError(
            (Miss(0, outcome => outcome.AtEnd) + Miss(1, outcome => outcome.AtEnd)).Phase,
            RmsRad(outcome => outcome.AtEnd),
            RmsRad(outcome => outcome.AfterHold),
            Math.Abs(outcomes.Average(outcome => outcome.Excited) - _exact.Average(outcome => outcome.Excited)));
    }

    private Outcome[] PlayAll(int points, int sites, double maxStep)
    {
        var outcomes = new Outcome[Densities.Length];
        Cores.ForEach(outcomes.Length, index => outcomes[index] = Play(points, sites, maxStep, Densities[index]));
        return outcomes;
    }

    private Outcome Play(int points, int sites, double maxStep, double density)
    {
        var course = _trial.Course;
        var model = _trial.Model with { Trap = 0 };
        var axis = new PeriodicAxis(points, sites * model.SiteSpacing);
        double interaction = density * _trial.Model.WithTrapFactor(model.StartTrap).PeakInteraction;
        var state = Field.Of(points, _ => 1 / Math.Sqrt(points));
        int row = 0;
        void Advance(double startUs, double lengthUs)
        {
            var segments = new Segment[16];
            int steps = segments.Length * (int)Math.Max(lengthUs / _trial.Experiment.TimeUnitUs / maxStep / segments.Length, 1);
            var stepper = new FullStepper(model, axis, lengthUs / _trial.Experiment.TimeUnitUs / steps);
            for (int step = 0; step < steps && lengthUs > 0;)
            {
                _trial.Cancellation.ThrowIfCancellationRequested();
                foreach (ref var segment in segments.AsSpan())
                {
                    segment = Segment.Fit(course.Waveform, startUs + (lengthUs * step / steps), startUs + (lengthUs * (step + 1) / steps), ref row);
                    step++;
                }

                stepper.Advance(state, new RowEquation(points * interaction, 0, 0), segments);
            }
        }

        Moment CompareWith(CrowdedSite site)
        {
            var bySite = new Complex[sites];
            double norm = 0;
            for (int i = 0; i < points; i++)
            {
                // The wells lie half a spacing from the origin.
                double place = axis.PositionAt(i) / model.SiteSpacing;
                double shape = site.At(place);
                bySite[((int)Math.Floor(place) + sites) % sites] += shape * state[i];
                norm += shape * shape;
            }

            var sum = bySite.Aggregate(Complex.Add);
            return new Moment(sum / Math.Sqrt(norm), bySite.Average(each => Math.Pow((each / sum).Phase, 2)));
        }

        var resting = new CrowdedSite(course.Waveform.LatticeAt(course.RampUs) * model.DepthEr, interaction / model.Recoil);
        Advance(0, course.RampUs);
        var atEnd = CompareWith(resting);
        double excited = 1 - Amplitudes.Norm(CompareWith(new CrowdedSite(model.DepthEr, 0)).Overlap);
        Advance(course.RampUs, course.HoldUs);
        return new Outcome(atEnd, CompareWith(resting), excited);
    }

    /// <summary>The overlap with the state at rest, and the variance of the sites' phases, which are all alike in the exact run.</summary>
    private readonly record struct Moment(Complex Overlap, double SiteVariance);

    private readonly record struct Outcome(Moment AtEnd, Moment AfterHold, double Excited);
}
