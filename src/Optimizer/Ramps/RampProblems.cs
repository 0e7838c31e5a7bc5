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
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>Turns an experiment into problems for the solver: one on the lowest band, and one on the full equation.</summary>
internal sealed class RampProblems
{
    private readonly Experiment _experiment;
    private readonly Simulation _simulation;
    private readonly Resolution _resolution;
    private readonly Lazy<BandModel> _bandModel;
    private readonly Lazy<EnsembleMember[]> _bandEnsemble;

    public RampProblems(Experiment experiment, Simulation simulation, Knots knots, Resolution resolution)
    {
        (_experiment, _simulation, _resolution, Knots) = (experiment, simulation, resolution, knots);
        Variants = [.. experiment.Goal.Robustness.CentreAndCorners().Select(deviation => experiment.With(deviation).Model)];
        Bands = new BandTable(experiment.DepthEr * (1 + experiment.Goal.Robustness.Depth));
        _bandModel = new Lazy<BandModel>(() => new BandModel(experiment.Model, resolution, Bands));
        _bandEnsemble = new Lazy<EnsembleMember[]>(() => Members(variant => new EnsembleMember(
            _bandModel.Value.CreateSystem(variant, IntervalLength),
            new CloudObjective(Goal.Objective == ObjectiveKind.FlatSites ? ObjectiveKind.FlatSites : ObjectiveKind.FlatPhase,
                _bandModel.Value.Grid, null))));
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
        const double ThomasFermiQuanta = 15, Quasimomentum = 0.02;
        var model = _experiment.Model;
        var bloch = new BlochBands(lattice * model.DepthEr);
        if (model.PeakInteraction > ThomasFermiQuanta * Math.Sqrt(model.Trap))
        {
            return bloch.InteractionGain;
        }

        double curvature = (Dispersion.LowestEnergyEr(Math.Abs(lattice) * model.DepthEr, Quasimomentum)
            - Dispersion.LowestEnergyEr(Math.Abs(lattice) * model.DepthEr, 0)) / (Quasimomentum * Quasimomentum);
        return bloch.InteractionGain - ((bloch.InteractionGain - curvature) * _simulation.Prepare(_resolution, 1).KineticOverTrapEnergy());
    }

    public ControlProblem OnLowestBand(double[] guess, HardwareBarrier? barrier) => Problem(
        _bandEnsemble.Value, guess, barrier, Goal.ShapesLattice ? new ExcitationEstimate(_experiment.Model, Bands, IntervalLength) : null);

    public ControlProblem OnFullEquation(double[] guess, HardwareBarrier? barrier, Resolution resolution)
    {
        var centre = _simulation.Prepare(resolution, 1);
        var (blocks, steps) = resolution.Divide(IntervalLength);
        return Problem(Members(Member), guess, barrier, null);

        EnsembleMember Member(ScaledModel variant)
        {
            var cloud = variant == _experiment.Model ? centre : new PreparedCloud(variant, centre.Grid);
            var energyZero = Goal.ShapesLattice && Goal.Objective != ObjectiveKind.CosVariance ? Bands : null;
            var stepper = new FullStepper(variant, cloud.Grid.Axis, IntervalLength / (blocks * steps), energyZero);
            return new EnsembleMember(
                new CloudSystem(
                    new CloudPropagator(variant, cloud.Grid, stepper, steps), cloud.Ground.Amplitudes, blocks, Knots.HoldsLattice),
                Goal.Objective == ObjectiveKind.TargetState
                    ? new Projector(GroundState.Of(
                        variant.WithTrapFactor(guess[^(ControlCount - Trap)]), cloud.Grid, guess[^(ControlCount - Lattice)]).Amplitudes)
                    : new CloudObjective(Goal.Objective, cloud.Grid, HasBandStage ? cloud.Projector : null));
        }
    }

    private EnsembleMember[] Members(Func<ScaledModel, EnsembleMember> create)
    {
        var members = new EnsembleMember[Variants.Count];
        Cores.ForEach(members.Length, index => members[index] = create(Variants[index]));
        return members;
    }

    private ControlProblem Problem(EnsembleMember[] ensemble, double[] guess, HardwareBarrier? barrier, IPenalty? excitation)
    {
        bool prefersLaw = HasBandStage && Goal.ShapesTrap && !_experiment.Model.HasRadialMotion;
        IPenalty?[] penalties = [barrier, excitation, prefersLaw ? new LawPreference(Bands, _experiment.DepthEr) : null];

        // A change of K/K0 by 1 for the whole ramp curves the phase by about this much. λ is the cost's curvature that follows.
        var model = _experiment.Model;
        double phaseRad = Duration * (0.2 * model.PeakInteraction + (0.35 * Math.Sqrt(model.Trap))),
            lambda = 2 * phaseRad * phaseRad / Duration;
        return new ControlProblem(
            ensemble,
            Duration,
            ControlOf(guess, Trap, Goal.ShapesTrap, (Goal.TrapMin, Goal.TrapMax), lambda, 0.01 * Knots.Intervals),
            ControlOf(guess, Lattice, Goal.ShapesLattice, (0, 1), 30 * lambda, 0.03 * Knots.Intervals))
        {
            Interpolation = Interpolation.Lines,
            Penalties = [.. penalties.OfType<IPenalty>()],
        };
    }

    private Control ControlOf(
        double[] guess, int index, bool isShaped, (double Min, double Max) bounds, double lambda, double smoothingIntervals)
    {
        // Updates fade in and out over a twentieth of the ramp. That fixes the ends, and keeps K from spiking beside them.
        double Shape(int knot) =>
            Math.Pow(double.SinPi(Math.Min(20.0 * Math.Min(knot, Knots.Intervals - knot) / Knots.Intervals, 1) / 2), 2);

        // Long before a late rise the lattice stays dark. A faint flicker there gains next to nothing, and fills the driver's table.
        double[] values = ControlLayout.Extract(guess, index, ControlCount);
        int rise = index == Lattice ? Knots.Count - Array.FindIndex(values, value => value > 0) : Knots.Count,
            firstFree = Knots.Count - (3 * rise / 2);
        return new Control(values)
        {
            Min = isShaped ? bounds.Min : double.NegativeInfinity,
            Max = isShaped ? bounds.Max : double.PositiveInfinity,
            Lambda = lambda,
            UpdateShape = Reals.Tabulate(Knots.Count, knot => isShaped && knot >= firstFree ? Shape(knot) : 0),
            SmoothingIntervals = smoothingIntervals,
            SmoothsSweeps = index == Lattice,
        };
    }
}
