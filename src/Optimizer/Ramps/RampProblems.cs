using System.Numerics;
using Bridge.Numerics.Threading;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;
using Bridge.Physics.Scaling;

namespace Bridge.Optimizer.Ramps;

/// <summary>Turns an experiment into problems for the solver: on the scaling equations, the lowest band and the full equation.</summary>
internal sealed class RampProblems
{
    /// <summary>A cloud whose chemical potential is this many trap quanta counts as a Thomas-Fermi cloud.</summary>
    private const double ThomasFermiQuanta = 15;

    /// <summary>Where the band's curvature is read, in units of k.</summary>
    private const double SmallQuasimomentum = 0.02;

    private readonly Experiment _experiment;
    private readonly Simulation _simulation;
    private readonly Resolution _resolution;
    private readonly CancellationToken _cancellation;
    private readonly Lazy<BandModel> _bandModel;
    private readonly Lazy<EnsembleMember[]> _bandEnsemble;

    /// <param name="experiment">The cloud and the goal.</param>
    /// <param name="simulation">Keeps the ground states.</param>
    /// <param name="knots">The times of the controls.</param>
    /// <param name="resolution">That for the cloud at rest.</param>
    /// <param name="cancellation">Stops any run of these problems, and their ground states.</param>
    public RampProblems(Experiment experiment, Simulation simulation, Knots knots, Resolution resolution, CancellationToken cancellation = default)
    {
        _experiment = experiment;
        _simulation = simulation;
        _resolution = resolution;
        _cancellation = cancellation;
        Knots = knots;
        Variants = [.. experiment.Goal.Robustness.CentreAndCorners().Select(deviation => experiment.With(deviation).Model)];
        Tables = new LatticeTables(experiment.Model, experiment.DepthEr * (1 + experiment.Goal.Robustness.Depth));
        Slosh = SloshPenaltyOf(experiment);
        _bandModel = new Lazy<BandModel>(() => BandModel.ToSecondOrder(experiment.Model, resolution, Bands));
        _bandEnsemble = new Lazy<EnsembleMember[]>(() => Members(variant => BandMember(_bandModel.Value.Prepare(variant, cancellation), null, null)));
    }

    public Knots Knots { get; }

    public Strategy Strategy { get; init; }

    public LatticeTables Tables { get; }

    public BandTable Bands => Tables.Bands;

    /// <summary>Null where K cannot move the cloud.</summary>
    public SloshPenalty? Slosh { get; }

    /// <summary>The cloud of the file, then each corner of its tolerances.</summary>
    public IReadOnlyList<ScaledModel> Variants { get; }

    private RampGoal Goal => _experiment.Goal;

    private double Duration => _experiment.DurationUs / _experiment.TimeUnitUs;

    private double IntervalLength => Duration / Knots.Intervals;

    private double HoldInterval => _experiment.Hold / Course.HoldStretches;

    /// <summary>K/K0 at which the cloud keeps its size in a lattice at this S. For a Thomas-Fermi cloud that is g(S).</summary>
    /// <remarks>
    /// In general the virial theorem gives g − (g − r) × kinetic / trap energy, where r is the band's curvature over a free atom's.
    /// </remarks>
    public double RestingTrap(double lattice)
    {
        var model = _experiment.Model;
        var bloch = new BlochBands(lattice * model.DepthEr);
        if (model.PeakInteraction > ThomasFermiQuanta * Math.Sqrt(model.Trap))
        {
            return bloch.InteractionGain;
        }

        double depthEr = Math.Abs(lattice) * model.DepthEr;
        double riseEr = Dispersion.LowestEnergyEr(depthEr, SmallQuasimomentum) - Dispersion.LowestEnergyEr(depthEr, 0);
        double curvature = riseEr / (SmallQuasimomentum * SmallQuasimomentum);
        double kineticShare = Simulation.IsLarge(_resolution, _experiment.RampAndHold) || _resolution.Across is BoxSection
            ? new CloudShape(model).KineticShares[0]
            : _simulation.Prepare(_resolution).KineticOverTrapEnergy();
        return bloch.InteractionGain - ((bloch.InteractionGain - curvature) * kineticShare);
    }

    /// <summary>On the scaling equations.</summary>
    public ControlProblem OnShape(RampTable guess, HardwareBarrier? barrier)
    {
        EnsembleMember MemberOf(ScaledModel variant)
        {
            var equations = new ScalingEquations(variant, Bands, Tables.Interaction);
            double maxStep = 2 * equations.MaxStep(Math.Min(Goal.TrapMax, 3));
            ShapeSystem SystemOf(double interval) => new(equations, (int)Math.Ceiling(interval / maxStep), Goal.Objective == ObjectiveKind.FlatSites);
            var system = SystemOf(IntervalLength);
            return _experiment.OptimizesHold
                ? new EnsembleMember(system, NoObjective.Instance) { Hold = HoldOf(SystemOf(HoldInterval), _ => system) }
                : new EnsembleMember(system, system);
        }

        return Problem([.. Variants.Select(MemberOf)], guess, barrier, isFullEquation: false);
    }

    /// <summary>The cost of a ramp on the scaling equations, with no thought of hardware. It is infinite if they break down.</summary>
    public double CostOnShape(RampTable ramp) => Solver.CostOfGuess(OnShape(ramp, null));

    /// <summary>On the lowest band to second order, on the grid of the cloud at rest.</summary>
    public ControlProblem OnLowestBand(RampTable guess, HardwareBarrier? barrier) =>
        Problem(_bandEnsemble.Value, guess, barrier, isFullEquation: false);

    /// <summary>The cost of a ramp on the lowest band, with no thought of hardware.</summary>
    public double CostOnLowestBand(RampTable ramp) => Solver.EvaluateGuess(OnLowestBand(ramp, null)).Cost;

    public ControlProblem OnFullEquation(RampTable guess, HardwareBarrier? barrier, Resolution resolution)
    {
        var centre = _simulation.Prepare(resolution, _cancellation);
        var members = Members(variant => FullMember(
            variant == _experiment.Model ? centre : PreparedCloud.Of(variant, resolution, Tables, _cancellation), resolution, guess));
        return Problem(members, guess, barrier, isFullEquation: true);
    }

    /// <param name="cloud">A cloud of the lowest band.</param>
    /// <param name="maxBlock">The longest step. By default about the time between knots.</param>
    /// <param name="corrections">For T and each time of the hold. See <see cref="CloudObjective.Correction"/>.</param>
    public EnsembleMember BandMember(PreparedCloud cloud, double? maxBlock, IReadOnlyList<Complex[]>? corrections)
    {
        CloudSystem SystemOf(double interval)
        {
            int blocks = (int)Math.Ceiling((interval / (maxBlock ?? IntervalLength)) - 1e-9);
            var propagator = cloud.CreatePropagator(interval / blocks, 1);
            return new CloudSystem(propagator, cloud.Start(), blocks, holdsLattice: false) { Cancellation = _cancellation };
        }

        var kind = Goal.Objective == ObjectiveKind.FlatSites ? ObjectiveKind.FlatSites : ObjectiveKind.FlatPhase;
        CloudObjective SpreadAt(int time) => new(kind, cloud.Geometry, null) { Correction = corrections?[time] };
        return _experiment.OptimizesHold
            ? new EnsembleMember(SystemOf(IntervalLength), NoObjective.Instance) { Hold = HoldOf(SystemOf(HoldInterval), SpreadAt) }
            : new EnsembleMember(SystemOf(IntervalLength), SpreadAt(0));
    }

    public T[] Members<T>(Func<ScaledModel, T> create)
    {
        var members = new T[Variants.Count];
        Cores.ForEach(members.Length, index => members[index] = create(Variants[index]));
        return members;
    }

    /// <summary>Adds the penalties. Those of a simpler model stand in for the excited atoms, which it cannot see.</summary>
    public ControlProblem Problem(EnsembleMember[] ensemble, RampTable guess, HardwareBarrier? barrier, bool isFullEquation, IPenalty? further = null)
    {
        var model = _experiment.Model;
        bool isHeld = _experiment.OptimizesHold;
        bool isMapped = Strategy == Strategy.Mapped;
        var excitation = new ExcitationEstimate(model, Bands, IntervalLength)
        {
            IsHeld = isHeld || isMapped,
            IsInSpace = Strategy != Strategy.Direct,
        };
        IPenalty?[] penalties =
        [
            barrier,
            !isFullEquation && Goal.ShapesLattice ? excitation : null,
            isMapped && Goal.ShapesLattice ? new CornerPenalty(model, Bands, IntervalLength) : null,
            !isFullEquation && isHeld && model.HasRadialMotion ? new RestingDressing(model) : null,
            Goal.WantsFlatness && Goal.ShapesTrap && !model.HasRadialMotion ? new LawPreference(Bands, _experiment.DepthEr) : null,
            Slosh,
            further,
        ];
        return new ControlProblem(ensemble, Duration, new RampControls(_experiment, Knots).From(guess))
        {
            Interpolation = Interpolation.Lines,
            Penalties = [.. penalties.OfType<IPenalty>()],
        };
    }

    private EnsembleMember FullMember(PreparedCloud cloud, Resolution resolution, RampTable guess)
    {
        CloudSystem SystemOf(double interval)
        {
            var (blocks, steps) = resolution.Divide(interval);
            bool ignoresGlobalPhase = Goal.Objective != ObjectiveKind.CosVariance;
            var propagator = cloud.CreatePropagator(interval / (blocks * steps), steps, Goal.ShapesLattice && ignoresGlobalPhase ? Bands : null);
            return new CloudSystem(propagator, cloud.Start(), blocks, Knots.HoldsLattice) { Cancellation = _cancellation };
        }

        var (trap, lattice) = (guess.Trap.Last, guess.Lattice.Last);
        var projector = Goal.WantsFlatness ? cloud.ProjectorAt(cloud.Fall?.RestingHeight(trap, lattice) ?? 0) : null;
        var atEnd = new CloudObjective(_experiment.OptimizesHold ? null : Goal.Objective, cloud.Geometry, projector)
        {
            Target = Goal.Objective == ObjectiveKind.TargetState ? new Projector(cloud.GroundAtEnd(trap, lattice, _cancellation).Amplitudes) : null,
        };
        return new EnsembleMember(SystemOf(IntervalLength), atEnd)
        {
            Hold = _experiment.OptimizesHold ? HoldOf(SystemOf(HoldInterval), _ => new CloudObjective(Goal.Objective, cloud.Geometry, null)) : null,
        };
    }

    private Hold HoldOf(IControlledSystem system, Func<int, IObjective> objectiveAt) =>
        new(system, HoldInterval, [.. Enumerable.Range(0, Course.HoldStretches + 1).Select(objectiveAt)]);

    private SloshPenalty? SloshPenaltyOf(Experiment experiment) => experiment.Model.Falls
        ? new SloshPenalty(
            new Fall(experiment.Model, Bands),
            IntervalLength,
            new CloudShape(experiment.Model).Widths[2],
            (Goal.SloshUm ?? double.PositiveInfinity) / experiment.LengthUnitUm)
        : null;

    /// <summary>For a member whose hold measures all that is wanted.</summary>
    private sealed class NoObjective : IObjective
    {
        public static NoObjective Instance { get; } = new();

        public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate) => 0;
    }
}
