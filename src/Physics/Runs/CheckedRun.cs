using System.Collections.Concurrent;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Transforms;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>
/// Runs the full equation once, at sizes that cheaper runs have shown to be enough. The lowest band checks the rows, the box and
/// the transverse step, at a hundredth of the cost. A few sites check the points per site and the axial step.
/// </summary>
internal sealed class CheckedRun(Trial trial, SimulationOptions options)
{
    private const int MaxRounds = 4;

    /// <summary>The full equation's box ends where the lowest band has a smaller share of its atoms beyond.</summary>
    private const double NegligibleTail = 3e-7;

    /// <summary>With more axial steps than this between them, the transverse steps would beat with the band gap.</summary>
    private const int MaxStepsPerBlock = 3;

    /// <summary>From the cheapest on: the points per site beyond the usual, and the factor on the usual axial step.</summary>
    private static readonly (double MorePoints, double StepFactor)[] SiteChoices =
        [(-2.7, 1.4), (-2.7, 1.1), (-1, 1.4), (-1, 1.1), (-1, 0.8), (1, 1.1), (1, 0.8), (3, 0.6)];

    /// <summary>Null where atoms leave the lowest band, so that its checks would prove nothing.</summary>
    public SimulationResult? Run()
    {
        var sites = new SiteCheck(trial);
        var (envelope, convergence) = ConvergeOnLowestBand();
        if (sites.Lifted > Math.Max(1e-4, 0.02 * envelope.Figures.PhaseSpread))
        {
            return null;
        }

        int holding = SitesHolding(envelope);
        foreach (var resolution in SiteChoices.Select(choice => OnSites(trial, convergence.Resolution, holding, choice)).Distinct())
        {
            var error = sites.ErrorOf(resolution);
            convergence = convergence with { BySite = error.Bound(envelope.Figures) };
            if (convergence.SiteExcess <= 1)
            {
                return PlayFull(resolution, envelope, convergence, error);
            }
        }

        return null;
    }

    /// <summary>The coarsest sizes of the full equation that are of any use. Their spreads are good to some percent, or 1e-4.</summary>
    public static Resolution Roughly(Trial trial)
    {
        var rough = FittedGrid.Choose(trial, FittedGrid.Rough);
        return OnSites(trial, rough, rough.Sites, SiteChoices[0]);
    }

    /// <summary>Sizes of the full equation that are close to converged: the same along the lattice, and finer across it.</summary>
    /// <param name="trial">The cloud and its course.</param>
    /// <param name="room">A factor on the cloud's reach.</param>
    public static Resolution Finely(Trial trial, double room = 1) =>
        OnSites(trial, FittedGrid.Choose(trial, FittedGrid.Fine, room), FittedGrid.Choose(trial, FittedGrid.Rough, room).Sites, SiteChoices[0]);

    /// <summary>The sizes of the full equation for an envelope's rows and transverse step, with at least so many sites.</summary>
    private static Resolution OnSites(Trial trial, Resolution envelope, int leastSites, (double MorePoints, double StepFactor) choice)
    {
        var model = trial.Model;
        var bands = new BlochBands(trial.DepthEr);
        double forEdge = 2 * model.SiteSpacing / CloudExtent.RadiusAndEdge(model, 0).Edge;
        double perSite = Math.Max(Resolution.PointsPerSite(bands) + choice.MorePoints, forEdge);
        int points = Fft.NextLength(perSite * leastSites, Resolution.PointUnit);

        // With nearly a whole number of points in a site, the errors of all sites would add up.
        bool IsUneven(int count) => Math.Abs(Math.IEEERemainder((double)points / count, 1)) > 0.15;
        int sites = leastSites;
        while (!IsUneven(sites) && (sites + 2) * perSite <= points)
        {
            sites += 2;
        }

        double step = Math.Min(choice.StepFactor * Resolution.LatticeStep(model, bands), envelope.MaxBlock);
        int stepsPerBlock = Math.Min((int)Math.Ceiling((envelope.MaxBlock / step) - 0.3), MaxStepsPerBlock);
        double block = Math.Min(envelope.MaxBlock, stepsPerBlock * step);
        return new Resolution(sites, points, envelope.Across, block / stepsPerBlock * (1 + 1e-9), block);
    }

    private SimulationResult? PlayFull(Resolution resolution, CloudRun envelope, Convergence checks, SiteError error)
    {
        resolution.RequireWorkWithin(Simulation.MaxWork, trial.Duration, trial.Experiment.Name);
        double done = 0;
        var watch = new RunWatch(share =>
        {
            trial.Cancellation.ThrowIfCancellationRequested();
            done += share;
            options.Progress?.Report(Math.Min(done, 1));
        })
        { SampleOn = options.SampleOn, CommonErrorRad = error.CommonRad };
        var run = trial.PlayFull(resolution, watch);
        var convergence = checks with { Resolution = resolution, Steps = run.Steps, Figures = run.Figures, BySite = error.Bound(run.Figures) };
        return Confirms(run.Figures, envelope.Figures) ? new SimulationResult(run, convergence) : null;
    }

    /// <summary>Whether the lowest band was a fair picture: few more atoms outside it than repulsion puts there, and a like phase.</summary>
    private bool Confirms(Figures full, Figures envelope)
    {
        var model = trial.Model.WithTrapFactor(trial.Model.StartTrap);
        double dressing = BandInteraction.Dressing(model.DepthEr, model.PeakInteraction / model.Recoil);
        double rmsRad = Math.Sqrt(full.HeldPhaseSpread ?? full.PhaseSpread);
        double missRad = Math.Abs(rmsRad - Math.Sqrt(envelope.HeldPhaseSpread ?? envelope.PhaseSpread));
        return full.ExcitedFraction < (3 * dressing) + Math.Max(2e-4, 0.02 * full.PhaseSpread) && missRad < 0.1 + (0.2 * rmsRad);
    }

    private (CloudRun Envelope, Convergence Convergence) ConvergeOnLowestBand()
    {
        var resolution = FittedGrid.Choose(trial, FittedGrid.Fine).OnLowestBand(Resolution.BandPointUnit);
        var runs = new ConcurrentDictionary<Resolution, CloudRun>();
        var watch = RunWatch.Silent(trial.Cancellation) with { Frames = 10 };
        for (int round = 1; ; round++)
        {
            Resolution halfStep = resolution.WithHalfStep();
            Resolution larger = Larger(resolution);
            Resolution finer = resolution with { Across = resolution.Across.Finer() };
            Resolution[] missing = [.. new[] { larger, halfStep, finer, resolution }.Where(each => !runs.ContainsKey(each))];
            Cores.ForEach(missing.Length, index => runs[missing[index]] = trial.PlayOnLowestBand(missing[index], watch));

            var figures = runs[resolution].Figures;
            Figures Change(Resolution refined) => runs[refined].Figures.DistanceTo(figures);
            var convergence = new Convergence(resolution, 0, figures, Change(finer), Change(larger), Change(halfStep))
            {
                IsCostly = true,
            };
            var next = convergence.BoxExcess > 1 ? larger : resolution;
            next = convergence.GridExcess > 1 ? next with { Across = next.Across.Finer() } : next;
            next = convergence.TimeStepExcess > 1 ? next.WithHalfStep() : next;
            next = next with { MaxBlock = Math.Min(next.MaxBlock, FittedGrid.BlockSlack * FittedGrid.WithStableBlock(next, trial).MaxBlock) };
            if (convergence.IsConverged || round == MaxRounds || next.Across.IsTooLarge)
            {
                return (runs[resolution], convergence);
            }

            resolution = next;
        }
    }

    private static Resolution Larger(Resolution resolution) =>
        (resolution with { Sites = resolution.Sites + 1, Across = resolution.Across.Wider() }).OnLowestBand(Resolution.BandPointUnit);

    private int SitesHolding(CloudRun envelope)
    {
        double[] positionsUm = envelope.Film.PositionUm;
        double binUm = positionsUm[1] - positionsUm[0];
        double reachUm = 0;
        foreach (var frame in envelope.Film.Frames)
        {
            int bin = positionsUm.Length - 1;
            for (double tail = 0; bin > 0 && tail < NegligibleTail; bin--)
            {
                tail += 2 * binUm * frame.DensityPerUm[bin];
            }

            reachUm = Math.Max(reachUm, positionsUm[bin + 1]);
        }

        double sites = 2 * Math.Ceiling(reachUm / trial.Experiment.LengthUnitUm / trial.Model.SiteSpacing);
        return (int)Math.Min(sites + 2, 2 * envelope.Geometry.Axis.Count);
    }
}
