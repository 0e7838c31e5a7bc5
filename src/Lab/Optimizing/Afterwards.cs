using Bridge.Lab.Common;
using Bridge.Optimizer;
using Bridge.Physics;
using Bridge.Physics.Model;

namespace Bridge.Lab.Optimizing;

/// <summary>An estimate of the worst spread in the first milliseconds after a ramp that was not asked to stay flat.</summary>
/// <param name="Spread">Of the sites where they are the objective, and otherwise of the whole cloud.</param>
/// <param name="Warning">Null unless it is much worse than at the ramp's end.</param>
internal sealed record Afterwards(double Spread, string? Warning)
{
    public const double HoldMs = 5;

    /// <summary>The estimate of a large cloud cannot tell spreads below this apart.</summary>
    private const double LeastAlarming = 2e-3;

    /// <summary>Null for a file that has a hold, or is in the paper's units.</summary>
    public static Afterwards? Of(Experiment experiment, Simulation simulation, RampResult result, CancellationToken cancellation)
    {
        if (experiment.Lab is null || experiment.HoldMs > 0)
        {
            return null;
        }

        var held = new SimulationOptions { HoldUs = 1000 * HoldMs };
        var run = experiment.Model.HasRadialMotion
            ? simulation.Estimate(result.Waveform, held, cancellation)
            : simulation.RunOnce(result.Waveform, held, cancellation);
        double atEnd = result.Figures.SpreadFor(experiment.Goal);
        double later = Math.Max(run.Figures.SpreadFor(experiment.Goal), atEnd);
        string what = experiment.Goal.Objective == ObjectiveKind.FlatSites ? "site spread" : "phase spread";
        return new Afterwards(later, later > Math.Max(3 * atEnd, LeastAlarming)
            ? $"The phase does not stay flat: the {what} grows from {Readable.Number(atEnd, 2)} to about {Readable.Number(later, 2)}"
                + $" within {Readable.Number(HoldMs)} ms of the ramp's end."
                + " Set ramp.hold_ms to the time that your experiment takes, and optimise again."
            : null);
    }
}
