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
    /// <summary>A single run of the unoptimised ramp, for comparison.</summary>
    public required SimulationResult Plain { get; init; }

    public required RadialEstimate RealCloud { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What the gateway would send, if there is an apparatus.</summary>
    public ShotPlan? Plan { get; init; }

    /// <summary>The atoms under the sampled and rounded ramp that the gateway expects to deliver.</summary>
    public SimulationResult? Played { get; init; }

    public Sensitivity? Sensitivity { get; init; }

    public bool CanBeResumed => Result.StopReason is StopReason.Cancelled or StopReason.IterationLimit;

    public string WhyItStopped => $"Stopped after {Result.End.Iterations} iterations: " + Result.StopReason switch
    {
        StopReason.Cancelled => "interrupted. This is the best ramp so far.",
        StopReason.IterationLimit => "the limit was reached.",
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

        // A problem that is too large is refused before any work starts.
        RampSetup.ChooseResolution(experiment);
        var plain = Task.Run(() => simulation.RunOnce(experiment.PlainRamp()));
        var search = new RampSearch(experiment, options, simulation);
        checkpoints?.PrepareFolder();
        var result = search.Run(caller.Cancellation);
        var plan = apparatus is null
            ? null
            : ShotPlanner.Plan(apparatus, result.Waveform, new PlanOptions()).ThrowIfRefused(experiment.Name);

        // After a cancellation, only what is needed to write the ramp is still computed.
        bool isHurried = result.StopReason == StopReason.Cancelled;
        var played = !isHurried && plan?.Played() is { } delivered
            ? simulation.Run(delivered, new SimulationOptions { InitialTrap = delivered.Trap[0], Progress = progress })
            : null;
        var realCloud = isHurried ? new RadialEstimate(null, null) : RadialEstimate.Of(experiment, result.Waveform, result.Figures);
        string?[] remarks = isHurried
            ? []
            : [search.PriceOfHardware(result, caller.Cancellation), PriceOfSampling(result, played), realCloud.Warning];
        progress.Dispose();
        return new Optimization(experiment, apparatus, result)
        {
            Plain = plain.GetAwaiter().GetResult(),
            RealCloud = realCloud,
            Warnings = [.. experiment.Warnings, .. result.Warnings, .. remarks.OfType<string>()],
            Plan = plan,
            Played = played,
            Sensitivity = experiment.Goal.Robustness == new Deviation() ? null : MeasureSensitivity(experiment, result, caller),
        };
    }

    private static string? PriceOfSampling(RampResult result, SimulationResult? played)
    {
        static double Cost(Figures figures) => figures.PhaseSpread + figures.ExcitedFraction;
        return played is not null && Cost(played.Figures) > (1.1 * Cost(result.Figures)) + 1e-5
            ? "Flatness is limited by the instruments' sample_us and codes: as played,"
                + $" the phase spread is {Readable.Number(played.Figures.PhaseSpread)}"
                + $" and the excited fraction {Readable.Number(played.Figures.ExcitedFraction)}."
            : null;
    }

    private static Sensitivity? MeasureSensitivity(Experiment experiment, RampResult result, Caller caller)
    {
        using var progress = caller.Begin("Trying the ramp on the ensemble");
        try
        {
            return Sensitivity.Of(experiment, result, progress, caller.Cancellation);
        }
        catch (OperationCanceledException)
        {
            // The ramp is worth more than this table, so it is still written.
            return null;
        }
    }
}
