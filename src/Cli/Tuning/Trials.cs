using Bridge.Cli.Optimizing;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Cli.Tuning;

/// <summary>
/// Chooses what to fire. At the optimum an image hardly changes with the phase, so most shots are probes: the best ramp so far with
/// the trap a little too strong, then too weak, and every third shot a step of the trap alone, which tells lag from eddy currents.
/// </summary>
internal sealed class Trials(Experiment experiment, Waveform start)
{
    /// <summary>Release at T: that is when the figures count.</summary>
    public static readonly PlanOptions Release = new() { End = ShotEnding.Release, HoldMs = 0 };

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
    public Waveform Choose(int number, int shots, Apparatus fitted, Apparatus gateway, CancellationToken cancellation)
    {
        int turn = (number - 2) % 3, round = (number - 2) / 3;
        for (double boldness = 1; number > 1 && boldness > 0.3; boldness *= 0.8)
        {
            var wanted = number < shots && turn == 2
                ? Step(StepLeads[round % StepLeads.Length], boldness)
                : WithBump(
                    Sketch(fitted, boldness, cancellation), number == shots ? 0 : boldness * (turn == 0 ? ProbeHeight : -ProbeHeight));

            // The codes that the fitted bench needs, as the waveform for which the gateway will work out those same codes.
            if (ShotPlanner.Plan(fitted, wanted, Release) is { Playable: true } plan
                && (plan with { Apparatus = gateway }).Played() is var disguised
                && ShotPlanner.Plan(gateway, disguised, Release).Playable)
            {
                return disguised;
            }
        }

        return start;
    }

    private Waveform Sketch(Apparatus fitted, double boldness, CancellationToken cancellation)
    {
        // Voltage is kept in hand for the probe, and for a coil that is not yet known well.
        var gentler = fitted with { Coil = fitted.Coil with { SupplyVolts = 0.85 * boldness * fitted.Coil.SupplyVolts } };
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

    private Waveform WithBump(Waveform ramp, double height)
    {
        double[] trap = Reals.Tabulate(ramp.TimeUs.Length, row => Math.Clamp(
            ramp.Trap[row] + (height * Math.Pow(double.SinPi(ramp.TimeUs[row] / ramp.DurationUs), 2)),
            Math.Max(experiment.Goal.TrapMin, 0.1),
            experiment.Goal.TrapMax));
        return experiment.WaveformOf(ramp.TimeUs, trap, ramp.Lattice);
    }

    /// <summary>
    /// No lattice, and a trap that rises by up to K0 over a tenth of the ramp. A late step alone would hardly change the image,
    /// so a pulse before it curves the phase.
    /// </summary>
    private Waveform Step(double lead, double boldness)
    {
        const int Intervals = 200;
        double room = Math.Min(experiment.Goal.TrapMax - 1, 1), height = Math.Min(ProbeHeight * 2 / lead, room);
        double pulse = Math.Clamp(((1.5 * ProbeHeight) - (2 * height * lead)) / (1 - lead), 0, room);
        static double Hump(double along) => Math.Pow(double.SinPi(Math.Clamp(along, 0, 1)), 2);
        double At(double share) =>
            1 + (pulse * Hump(share / (1 - lead))) + (boldness * height * Hump(Math.Min(5 * (share - 1 + lead), 0.5)));
        return experiment.WaveformOf(
            Reals.Tabulate(Intervals + 1, row => experiment.DurationUs * row / Intervals),
            Reals.Tabulate(Intervals + 1, row => At((double)row / Intervals)),
            new double[Intervals + 1]);
    }
}
