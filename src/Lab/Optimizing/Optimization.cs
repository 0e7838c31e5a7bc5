using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Optimizer;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;

namespace Bridge.Lab.Optimizing;

/// <summary>A finished search, and what else there is to say of its ramp.</summary>
internal sealed record Optimization(Experiment Experiment, ApparatusSettings? Apparatus, RampResult Result)
{
    public RadialEstimate? RealCloud { get; init; }

    public Afterwards? Afterwards { get; init; }

    public Worth? Worth { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What the gateway would send, if there is an apparatus.</summary>
    public ShotPlan? Plan { get; init; }

    /// <summary>The atoms under the sampled and rounded ramp that the gateway expects to deliver.</summary>
    public SimulationResult? Played { get; init; }

    public Sensitivity? Sensitivity { get; init; }

    public bool CanBeResumed => Result.StopReason is StopReason.Cancelled or StopReason.IterationLimit;

    public string WhyItStopped => $"Stopped after {Result.Iterations} iterations: " + Result.StopReason switch
    {
        StopReason.Cancelled => "interrupted. This is the best ramp so far.",
        StopReason.IterationLimit => "the limit was reached.",
        StopReason.TargetReached => "the plain ramp is flat already.",
        StopReason.NoDescent => "no step lowers the cost any further.",
        _ => "the cost has converged.",
    };

    /// <summary>After a cancellation it returns the best ramp so far.</summary>
    public static Optimization Run(
        Experiment experiment, ApparatusSettings? apparatus, Caller caller, Checkpoints? checkpoints = null, RampCheckpoint? start = null)
    {
        experiment = experiment.WithGuessRead();
        var simulation = new Simulation(experiment);
        using var progress = new SearchProgress(caller);
        var options = new RampOptions
        {
            Hardware = apparatus is null ? null : HardwareLimits.Of(apparatus, experiment),
            ResumeFrom = start,
            Verifying = progress,
            OnIteration = checkpoint =>
            {
                progress.Report(checkpoint);
                checkpoints?.Note(checkpoint);
            },
        };

        var search = new RampSearch(experiment, options, simulation, caller.Cancellation);
        checkpoints?.PrepareFolder();
        var result = search.Run(caller.Cancellation);
        var run = new Optimization(experiment, apparatus, result)
        {
            Warnings = [.. experiment.Warnings, .. result.Warnings],
            Plan = apparatus is null ? null : ShotPlanner.Plan(apparatus, result.Waveform, new PlanOptions()).ThrowIfRefused(experiment.Name),
        };

        // The ramp is worth more than what can be said of it, so a cancellation leaves out only the rest of these.
        Func<Optimization, Optimization>[] additions =
        [
            sofar => sofar.WithPlayed(simulation, progress, caller.Cancellation),
            sofar => sofar.WithEstimates(simulation, caller.Cancellation),
            sofar => sofar.With(search.PriceOfHardware(result, caller.Cancellation)),
            sofar => sofar.WithSensitivity(progress, caller),
        ];
        try
        {
            foreach (var add in additions)
            {
                caller.Cancellation.ThrowIfCancellationRequested();
                run = add(run);
            }
        }
        catch (OperationCanceledException) when (caller.Cancellation.IsCancellationRequested)
        {
            return result.StopReason == StopReason.Cancelled
                ? run
                : run.With("It was interrupted after the search, so some checks of the ramp are missing.");
        }

        return run;
    }

    private Optimization With(params string?[] warnings) => this with { Warnings = [.. Warnings, .. warnings.OfType<string>()] };

    private Optimization WithPlayed(Simulation simulation, SearchProgress progress, CancellationToken cancellation)
    {
        if (Plan is null)
        {
            return this;
        }

        var hold = PlayedHold.Of(Experiment, Plan.Apparatus.Shot);
        var delivered = Plan.Played(hold.Us);
        var options = new SimulationOptions
        {
            InitialTrap = delivered.Trap[0],
            RampUs = Result.Waveform.DurationUs,
            HoldUs = hold.Us,
            Progress = progress,
        };
        var played = simulation.Run(delivered, options, cancellation);
        return With(PriceOfSampling(played.Figures), hold.Warning) with { Played = played };
    }

    private string? PriceOfSampling(Figures played)
    {
        static double Spread(Figures figures) => figures.HeldPhaseSpread ?? figures.PhaseSpread;
        return Spread(played) + played.ExcitedFraction > (1.1 * (Spread(Result.Figures) + Result.Figures.ExcitedFraction)) + 1e-5
            ? "Flatness is limited by the instruments' sample_us and codes: as played,"
                + $" the {(played.HeldPhaseSpread is null ? "" : "held ")}phase spread is {Readable.Number(Spread(played))}"
                + $" and the excited fraction {Readable.Number(played.ExcitedFraction)}."
            : null;
    }

    private Optimization WithEstimates(Simulation simulation, CancellationToken cancellation)
    {
        var realCloud = RadialEstimate.Of(Experiment, Result.Waveform, Result.Figures, cancellation);
        var afterwards = Afterwards.Of(Experiment, simulation, Result, cancellation);
        var worth = Worth.Of(Experiment, Result, cancellation);
        return With(realCloud.Warning, afterwards?.Warning) with { RealCloud = realCloud, Afterwards = afterwards, Worth = worth };
    }

    private Optimization WithSensitivity(SearchProgress earlier, Caller caller)
    {
        earlier.Dispose();
        if (Experiment.Goal.Robustness == new Deviation())
        {
            return this;
        }

        using var progress = caller.Begin("Trying the ramp on the ensemble");
        return this with { Sensitivity = Sensitivity.Of(Experiment, Result, progress, caller.Cancellation) };
    }
}
