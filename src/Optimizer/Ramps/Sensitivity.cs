using Bridge.Numerics.Threading;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Ramps;

/// <summary>The phase spread, held if there is a hold, against one relative error. These are single runs, for a plot.</summary>
internal sealed record SensitivityCurve(string Name, double[] Errors, double[] Spreads);

/// <summary>How a ramp fares when the cloud is not quite the one that it was made for.</summary>
/// <param name="Corners">The converged figures at the centre and at each corner of the tolerances.</param>
/// <param name="Curves">A curve for each quantity that has a tolerance.</param>
internal sealed record Sensitivity(
    IReadOnlyList<(Deviation Deviation, SimulationResult Result)> Corners, IReadOnlyList<SensitivityCurve> Curves)
{
    private static readonly double[] ToleranceMultiples = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];

    public double WorstSpread => Corners.Max(corner => corner.Result.Figures.PhaseSpread);

    public double? WorstHeldSpread => Corners.Max(corner => corner.Result.Figures.HeldPhaseSpread);

    public double? WorstHeldSiteSpread => Corners.Max(corner => corner.Result.Figures.HeldSiteSpread);

    /// <summary>Whether the curves are the lowest band's, as they are for a large cloud.</summary>
    public bool AreCurvesEstimates { get; init; }

    public static Sensitivity Of(Experiment experiment, RampResult result, IProgress<double>? progress, CancellationToken cancellation)
    {
        // Without its scale, the waveform is read relative to whichever cloud it meets.
        var waveform = new Waveform(result.Waveform.TimeUs, result.Waveform.Trap, result.Waveform.Lattice);
        var tolerance = experiment.Goal.Robustness;
        (string Name, double Tolerance, Func<double, Deviation> Along)[] axes =
        [
            ("Atom number", tolerance.Atoms, error => new Deviation(Atoms: error)),
            ("Lattice depth", tolerance.Depth, error => new Deviation(Depth: error)),
            ("Trap strength", tolerance.Trap, error => new Deviation(Trap: error)),
        ];
        axes = [.. axes.Where(axis => axis.Tolerance > 0)];
        var corners = tolerance.CentreAndCorners();
        Deviation[] all =
            [.. corners, .. axes.SelectMany(axis => ToleranceMultiples.Select(multiple => axis.Along(multiple * axis.Tolerance)))];
        var results = new SimulationResult[all.Length];
        int done = 0;
        bool isLarge = result.Simulated?.Convergence?.BySite is not null;
        SimulationResult Play(int index)
        {
            if (all[index] == new Deviation() && (index < corners.Count || !isLarge))
            {
                return result.Simulated!;
            }

            var simulation = new Simulation(experiment.With(all[index]));
            return index < corners.Count ? simulation.Run(waveform, null, cancellation)
                : isLarge ? simulation.Estimate(waveform, new SimulationOptions(), cancellation)
                : simulation.RunOnce(waveform, 1, cancellation);
        }

        Cores.ForEach(all.Length, index =>
        {
            results[index] = Play(index);
            progress?.Report((double)Interlocked.Increment(ref done) / all.Length);
        });
        var runsAlongAxes = results.Skip(corners.Count).Chunk(ToleranceMultiples.Length);
        var curves = axes.Zip(runsAlongAxes, (axis, runs) => new SensitivityCurve(
            axis.Name,
            Array.ConvertAll(ToleranceMultiples, multiple => multiple * axis.Tolerance),
            Array.ConvertAll(runs, run => run.Figures.HeldPhaseSpread ?? run.Figures.PhaseSpread)));
        return new Sensitivity([.. corners.Zip(results)], [.. curves]) { AreCurvesEstimates = isLarge };
    }
}
