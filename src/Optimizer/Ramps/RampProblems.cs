using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;

namespace Bridge.Optimizer.Ramps;

/// <summary>Turns an experiment into problems for the solver: one on the lowest band, and one on the full equation.</summary>
internal sealed class RampProblems
{
    /// <summary>A cloud whose chemical potential is this many trap quanta counts as a Thomas-Fermi cloud.</summary>
    private const double ThomasFermiQuanta = 15;

    /// <summary>Where the band's curvature is read, in units of k.</summary>
    private const double SmallQuasimomentum = 0.02;

    private readonly Experiment _experiment;
    private readonly Simulation _simulation;
    private readonly Resolution _resolution;
    private readonly Lazy<BandModel> _bandModel;
    private readonly Lazy<EnsembleMember[]> _bandEnsemble;

    public RampProblems(Experiment experiment, Simulation simulation, Knots knots, Resolution resolution)
    {
        _experiment = experiment;
        _simulation = simulation;
        _resolution = resolution;
        Knots = knots;
        Variants = [.. experiment.Goal.Robustness.CentreAndCorners().Select(deviation => experiment.With(deviation).Model)];
        Bands = new BandTable(experiment.DepthEr * (1 + experiment.Goal.Robustness.Depth));
        _bandModel = new Lazy<BandModel>(() => new BandModel(experiment.Model, resolution, Bands));
        _bandEnsemble = new Lazy<EnsembleMember[]>(() => Members(LowestBandMember));
    }

    public Knots Knots { get; }

    public BandTable Bands { get; }

    /// <summary>The cloud of the file, then each corner of its tolerances.</summary>
    public IReadOnlyList<ScaledModel> Variants { get; }

    /// <summary>Whether the lowest band is enough to express the objective.</summary>
    public bool HasBandStage => Goal.Objective is ObjectiveKind.FlatPhase or ObjectiveKind.FlatSites;

    private RampGoal Goal => _experiment.Goal;

    private double Duration => _experiment.DurationUs / _experiment.TimeUnitUs;

    private double IntervalLength => Duration / Knots.Intervals;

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
        return bloch.InteractionGain - ((bloch.InteractionGain - curvature) * _simulation.Prepare(_resolution, 1).KineticOverTrapEnergy());
    }

    public ControlProblem OnLowestBand(RampTable guess, HardwareBarrier? barrier)
    {
        var excitation = Goal.ShapesLattice ? new ExcitationEstimate(_experiment.Model, Bands, IntervalLength) : null;
        return Problem(_bandEnsemble.Value, guess, barrier, excitation);
    }

    /// <summary>The cost of a ramp on the lowest band, with no thought of hardware.</summary>
    public double CostOnLowestBand(RampTable ramp) => Solver.EvaluateGuess(OnLowestBand(ramp, null)).Cost;

    public ControlProblem OnFullEquation(RampTable guess, HardwareBarrier? barrier, Resolution resolution)
    {
        var centre = _simulation.Prepare(resolution, 1);
        var members = Members(variant =>
        {
            var cloud = variant == _experiment.Model ? centre : new PreparedCloud(variant, centre.Geometry);
            return new EnsembleMember(FullSystem(cloud, resolution), FullObjective(cloud, guess));
        });
        return Problem(members, guess, barrier, null);
    }

    private EnsembleMember LowestBandMember(ScaledModel variant)
    {
        var model = _bandModel.Value;
        var kind = Goal.Objective == ObjectiveKind.FlatSites ? ObjectiveKind.FlatSites : ObjectiveKind.FlatPhase;
        return new EnsembleMember(model.CreateSystem(variant, IntervalLength), new CloudObjective(kind, model.Geometry, null));
    }

    private CloudSystem FullSystem(PreparedCloud cloud, Resolution resolution)
    {
        var (blocks, steps) = resolution.Divide(IntervalLength);
        bool ignoresGlobalPhase = Goal.Objective != ObjectiveKind.CosVariance;
        var energyZero = Goal.ShapesLattice && ignoresGlobalPhase ? Bands : null;
        var stepper = new FullStepper(cloud.Model, cloud.Geometry.Axis, IntervalLength / (blocks * steps), energyZero);
        var propagator = new CloudPropagator(cloud.Model, cloud.Geometry, stepper, steps);
        return new CloudSystem(propagator, cloud.Ground.Amplitudes, blocks, Knots.HoldsLattice);
    }

    private IObjective FullObjective(PreparedCloud cloud, RampTable guess)
    {
        if (Goal.Objective == ObjectiveKind.TargetState)
        {
            var target = GroundState.Of(cloud.Model.WithTrapFactor(guess.Trap.Last), cloud.Geometry, guess.Lattice.Last);
            return new Projector(target.Amplitudes);
        }

        return new CloudObjective(Goal.Objective, cloud.Geometry, HasBandStage ? cloud.Projector : null);
    }

    private EnsembleMember[] Members(Func<ScaledModel, EnsembleMember> create)
    {
        var members = new EnsembleMember[Variants.Count];
        Cores.ForEach(members.Length, index => members[index] = create(Variants[index]));
        return members;
    }

    private ControlProblem Problem(EnsembleMember[] ensemble, RampTable guess, HardwareBarrier? barrier, IPenalty? excitation)
    {
        bool prefersLaw = HasBandStage && Goal.ShapesTrap && !_experiment.Model.HasRadialMotion;
        IPenalty?[] penalties = [barrier, excitation, prefersLaw ? new LawPreference(Bands, _experiment.DepthEr) : null];

        // A change of K/K0 by 1 for the whole ramp curves the phase by about this much. λ is the cost's curvature that follows.
        var model = _experiment.Model;
        double phaseRad = Duration * (0.2 * model.PeakInteraction + (0.35 * Math.Sqrt(model.Trap)));
        double lambda = 2 * phaseRad * phaseRad / Duration;
        var trap = ControlOf(guess, RampControl.Trap, lambda, smoothingShare: 0.01);
        var lattice = ControlOf(guess, RampControl.Lattice, 30 * lambda, smoothingShare: 0.03);
        return new ControlProblem(ensemble, Duration, trap, lattice)
        {
            Interpolation = Interpolation.Lines,
            Penalties = [.. penalties.OfType<IPenalty>()],
        };
    }

    private Control ControlOf(RampTable guess, RampControl control, double lambda, double smoothingShare)
    {
        double[] values = guess[control].ToArray();
        bool isShaped = Goal.Shapes(control);
        var bounds = Goal.BoundsOf(control);
        int firstFree = control == RampControl.Lattice ? FirstFreeKnot(values) : 0;
        return new Control(values)
        {
            Min = isShaped ? bounds.Min : double.NegativeInfinity,
            Max = isShaped ? bounds.Max : double.PositiveInfinity,
            Lambda = lambda,
            UpdateShape = Reals.Tabulate(Knots.Count, knot => isShaped && knot >= firstFree ? UpdateShapeAt(knot) : 0),
            SmoothingIntervals = smoothingShare * Knots.Intervals,
            SmoothsSweeps = control == RampControl.Lattice,
        };
    }

    /// <summary>
    /// Long before a late rise the lattice stays dark. A faint flicker there gains next to nothing, and fills the driver's table.
    /// </summary>
    private int FirstFreeKnot(double[] lattice)
    {
        int litKnots = Knots.Count - Array.FindIndex(lattice, value => value > 0);
        return Knots.Count - (3 * litKnots / 2);
    }

    /// <summary>Updates fade in and out over a twentieth of the ramp. That fixes the ends, and keeps K from spiking beside them.</summary>
    private double UpdateShapeAt(int knot)
    {
        int fromNearerEnd = Math.Min(knot, Knots.Intervals - knot);
        return Math.Pow(double.SinPi(Math.Min(20.0 * fromNearerEnd / Knots.Intervals, 1) / 2), 2);
    }
}
