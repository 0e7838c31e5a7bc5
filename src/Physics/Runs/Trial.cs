using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>One cloud and one course for it: all that runs at different resolutions have in common.</summary>
/// <param name="Experiment">Its model starts in the trap that the course is played from.</param>
/// <param name="Course">What to play.</param>
/// <param name="Tables">They cover the course's deepest lattice.</param>
/// <param name="Prepare">The cloud on a grid of the full equation.</param>
internal sealed record Trial(Experiment Experiment, Course Course, LatticeTables Tables, Func<Resolution, PreparedCloud> Prepare)
{
    public CancellationToken Cancellation { get; init; }

    public ScaledModel Model => Experiment.Model;

    /// <summary>Of ramp and hold, in the equation's unit of time.</summary>
    public double Duration => Course.DurationUs / Experiment.TimeUnitUs;

    /// <summary>The depth that the grid is made for.</summary>
    public double DepthEr => Model.DepthEr * Math.Max(Course.PeakLattice(), 1);

    public CloudRun PlayFull(Resolution resolution, RunWatch watch) => CloudRun.Play(Experiment, Prepare(resolution), resolution, Course, watch);

    public CloudRun PlayOnLowestBand(Resolution resolution, RunWatch watch)
    {
        var band = BandModel.Fitted(Model, resolution, Tables);
        return CloudRun.Play(Experiment, band.Prepare(Model, Cancellation), band.Resolution, Course, watch);
    }
}
