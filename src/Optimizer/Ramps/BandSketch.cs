using System.Numerics;
using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// The lowest band on a rough grid, which is fitted to one ramp and serves for ramps near it. A better model's phases for that ramp
/// can be laid over it, so that it gives that model's spreads there, and its own changes from there.
/// </summary>
internal sealed class BandSketch
{
    /// <summary>Room for the cloud to swell further as the ramp changes.</summary>
    private const double Room = 1.05;

    /// <summary>Moving K/K0 or S by 0.1 throughout makes a corrected sketch's spread wrong by about 1e-4.</summary>
    private const double TetherWeight = 1e-2;

    private readonly RampSetup _setup;
    private readonly RampTable _anchor;
    private readonly BandModel _band;
    private readonly double _maxBlock;
    private readonly PreparedCloud[] _clouds;

    public BandSketch(RampSetup setup, RampTable anchor, CancellationToken cancellation)
    {
        _setup = setup;
        _anchor = anchor;
        var experiment = setup.Experiment;
        var trial = setup.TrialOf(setup.ToWaveform(anchor));
        var sizes = FittedGrid.Choose(trial, FittedGrid.Rough, Room * RoomFor(experiment));
        sizes = sizes with { Across = sizes.Across.Mirrored() };
        _maxBlock = FittedGrid.BlockSlack * sizes.MaxBlock;
        _band = BandModel.Fitted(experiment.Model, sizes, setup.Problems.Tables);
        _clouds = setup.Problems.Members(variant => _band.Prepare(variant, cancellation));
    }

    public IGeometry Geometry => _band.Geometry;

    /// <summary>A factor on a fitted grid's reach, for the largest cloud of the ensemble.</summary>
    public static double RoomFor(Experiment experiment)
    {
        var tolerances = experiment.Goal.Robustness;
        double largest = experiment.With(new Deviation(tolerances.Atoms, 0, -tolerances.Trap)).Model.Radius / experiment.Model.Radius;
        return largest > 1 ? largest : 1;
    }

    /// <param name="phases">A better model's for the anchor, on this grid, at T and at each time of the hold. Null for none.</param>
    public ControlProblem Problem(IReadOnlyList<Complex[]>? phases)
    {
        var corrections = phases is null ? null : CorrectionsTo(phases);
        var members = Array.ConvertAll(_clouds, cloud => _setup.Problems.BandMember(cloud, _maxBlock, corrections));
        return ProblemOf(members, phases is null ? null : new Tether(_anchor, TetherWeight));
    }

    /// <summary>By how much the mean cost of the ensemble exceeds that of the file's own cloud, for the anchor.</summary>
    public double PriceOfEnsemble(IReadOnlyList<Complex[]> phases)
    {
        if (_clouds.Length == 1)
        {
            return 0;
        }

        var problem = Problem(phases);
        return Solver.CostOfGuess(problem) - Solver.CostOfGuess(ProblemOf([problem.Ensemble[0]]));
    }

    private ControlProblem ProblemOf(EnsembleMember[] members, Tether? tether = null) =>
        _setup.Problems.Problem(members, _anchor, _setup.Barrier, isFullEquation: false, tether);

    private List<Complex[]> CorrectionsTo(IReadOnlyList<Complex[]> phases)
    {
        List<Complex[]> corrections = [];
        void Compare(Complex[] state)
        {
            var better = phases[corrections.Count];
            corrections.Add([.. new RestFrame(Geometry, state).State.Select((own, point) => Unit(better[point] * Complex.Conjugate(own)))]);
        }

        var member = _setup.Problems.BandMember(_clouds[0], _maxBlock, null);
        var problem = ProblemOf([member]);
        var evaluator = new Evaluator(problem, new ControlLayout(problem), []);
        var state = member.System.CreateInitialState();
        evaluator.Advance(0, _anchor.Values, 0, _setup.Knots.Intervals, state);
        if (member.Hold is { } hold)
        {
            hold.Advance(state, evaluator.Layout.At(_anchor.Values, _setup.Knots.Intervals), Compare);
        }
        else
        {
            Compare(state);
        }

        return corrections;
    }

    private static Complex Unit(Complex value) => value == 0 ? 1 : value / value.Magnitude;
}
