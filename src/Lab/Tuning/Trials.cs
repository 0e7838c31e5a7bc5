using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Optimizing;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab.Tuning;

/// <summary>
/// Chooses what to fire. At the optimum an image hardly changes with the phase, so most shots are probes: the best ramp so far with
/// the trap a little too strong, then too weak, and every third shot a step of the trap alone, which tells lag from eddy currents.
/// </summary>
internal sealed class Trials(Experiment experiment, Waveform start)
{
    /// <summary>Release at T: that is when the figures count.</summary>
    public static readonly PlanOptions Release = new() { End = ShotEnding.Release, HoldMs = 0 };

    /// <summary>A trial that cannot be played is tried again at this share of its strength, down to the least.</summary>
    private const double BackOff = 0.8;
    private const double LeastStrength = 0.3;

    /// <summary>The share of the supply's voltage that a sketch may use. The rest is for the probe, and for errors of the fit.</summary>
    private const double SketchVoltsShare = 0.85;

    /// <summary>No probe weakens K/K0 below this, whatever the experiment allows.</summary>
    private const double WeakestTrap = 0.1;

    /// <summary>How long before T each step begins, as a share of T.</summary>
    private static readonly double[] StepLeads = [0.95, 0.2, 0.5, 0.1, 0.3, 0.15];

    private readonly Simulation _simulation = new(experiment);

    /// <summary>The K/K0 that, held for half the ramp, curves the phase by about a radian.</summary>
    private double ProbeHeight => Math.Min(10 * experiment.TimeUnitUs / (experiment.DurationUs * experiment.Model.PeakInteraction), 0.6);

    /// <summary>A waveform to send, which both the gateway's apparatus and the fitted one can play.</summary>
    /// <param name="number">The shot, from 1.</param>
    /// <param name="shots">How many there will be. The last plays the best ramp as it is.</param>
    /// <param name="fitted">What the bench is believed to be.</param>
    /// <param name="gateway">What the gateway believes, and compensates for.</param>
    /// <param name="cancellation">Cuts the optimisation short.</param>
    public Waveform Choose(int number, int shots, ApparatusSettings fitted, ApparatusSettings gateway, CancellationToken cancellation)
    {
        if (number == 1)
        {
            return start;
        }

        for (double strength = 1; strength > LeastStrength; strength *= BackOff)
        {
            if (Precompensate(Wanted(number, shots, fitted, strength, cancellation), fitted, gateway) is { } waveform)
            {
                return waveform;
            }
        }

        return start;
    }

    private static ShotPlan? PlayablePlan(ApparatusSettings apparatus, Waveform waveform) =>
        ShotPlanner.Plan(apparatus, waveform, Release) is { Playable: true } plan ? plan : null;

    /// <summary>What another apparatus would make of a plan's codes.</summary>
    private static Waveform PlayedOn(ApparatusSettings other, ShotPlan plan) => (plan with { Apparatus = other }).Played();

    /// <summary>What the atoms should get in a shot after the first.</summary>
    private Waveform Wanted(int number, int shots, ApparatusSettings fitted, double strength, CancellationToken cancellation)
    {
        if (number == shots)
        {
            return WithBump(Sketch(fitted, strength, cancellation), 0);
        }

        var (round, turn) = Math.DivRem(number - 2, 3);
        return turn switch
        {
            0 => WithBump(Sketch(fitted, strength, cancellation), strength * ProbeHeight),
            1 => WithBump(Sketch(fitted, strength, cancellation), strength * -ProbeHeight),
            _ => TrapStep(StepLeads[round % StepLeads.Length], strength),
        };
    }

    /// <summary>
    /// The waveform for which the gateway will work out the codes that the fitted bench needs. Null if either cannot play them.
    /// </summary>
    private Waveform? Precompensate(Waveform wanted, ApparatusSettings fitted, ApparatusSettings gateway)
    {
        if (PlayablePlan(fitted, wanted) is not { } plan)
        {
            return null;
        }

        var waveform = PlayedOn(gateway, plan);
        var goal = experiment.Goal;
        double[] trap = Array.ConvertAll(waveform.Trap.ToArray(), value => Math.Clamp(value, goal.TrapMin, goal.TrapMax));
        if (waveform.Trap.SequenceEqual(trap))
        {
            return PlayablePlan(gateway, waveform) is null ? null : waveform;
        }

        // The fit may be wrong and the gateway's file right, so K must keep its bounds under both. That takes other codes,
        // which the fitted bench must pass again.
        var bounded = experiment.WaveformOf(waveform.TimeUs, trap, waveform.Lattice);
        bool isPlayable = PlayablePlan(gateway, bounded) is { } sent && PlayablePlan(fitted, PlayedOn(fitted, sent)) is not null;
        return isPlayable ? bounded : null;
    }

    private Waveform Sketch(ApparatusSettings fitted, double strength, CancellationToken cancellation)
    {
        var gentler = fitted with { Trap = fitted.Trap.Slowed(SketchVoltsShare * strength) };
        try
        {
            return new RampSearch(experiment, new RampOptions { Hardware = HardwareLimits.Of(gentler, experiment) }, _simulation)
                .Sketch(cancellation).Waveform;
        }
        catch (InputException)
        {
            // No ramp fits so little voltage. The starting ramp makes as good a probe.
            return start;
        }
    }

    /// <summary>Adds height × sin²(πt/T) to K/K0.</summary>
    private Waveform WithBump(Waveform ramp, double height)
    {
        double weakest = Math.Max(experiment.Goal.TrapMin, WeakestTrap);
        double[] trap = Reals.Tabulate(ramp.TimeUs.Length, row =>
        {
            double bump = height * Math.Pow(double.SinPi(ramp.TimeUs[row] / ramp.DurationUs), 2);
            return Math.Clamp(ramp.Trap[row] + bump, weakest, experiment.Goal.TrapMax);
        });
        return experiment.WaveformOf(ramp.TimeUs, trap, ramp.Lattice);
    }

    /// <summary>
    /// No lattice, and a trap that rises by up to K0 over a tenth of the ramp. A late step alone would hardly change the image,
    /// so a pulse before it curves the phase.
    /// </summary>
    private Waveform TrapStep(double lead, double strength)
    {
        const int Intervals = 200;
        double room = Math.Min(experiment.Goal.TrapMax - 1, 1);
        double height = Math.Min(ProbeHeight * 2 / lead, room);
        double pulse = Math.Clamp(((1.5 * ProbeHeight) - (2 * height * lead)) / (1 - lead), 0, room);
        static double Hump(double along) => Math.Pow(double.SinPi(Math.Clamp(along, 0, 1)), 2);
        double At(double share)
        {
            // The step is the first half of a hump that would last a fifth of the ramp.
            double stepped = Hump(Math.Min(5 * (share - 1 + lead), 0.5));
            return 1 + (pulse * Hump(share / (1 - lead))) + (strength * height * stepped);
        }

        return experiment.WaveformOf(
            Reals.Tabulate(Intervals + 1, row => experiment.DurationUs * row / Intervals),
            Reals.Tabulate(Intervals + 1, row => At((double)row / Intervals)),
            new double[Intervals + 1]);
    }
}
