using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Cli.Optimizing;

/// <summary>Tells the optimiser what an apparatus can play: smooth limits to steer by, and the gateway's own check to pass.</summary>
internal static class HardwareLimits
{
    /// <summary>The share of a range that is kept free for the gateway's sampling and rounding.</summary>
    private const double Headroom = 0.005;

    public static Hardware Of(Apparatus apparatus, Experiment experiment)
    {
        var (coil, lattice) = (apparatus.Coil, apparatus.Lattice);
        List<HardwareLimit> limits =
        [
            OfCurrent(coil, experiment, Inside("coil.min_amps", coil.MinAmps, "coil.max_amps", coil.MaxAmps), 1, coil.LagUs),
            OfCurrent(coil, experiment, Inside("coil.supply_volts", -coil.SupplyVolts, "coil.supply_volts", coil.SupplyVolts),
                coil.ResistanceOhm, coil.InductanceUh),
        ];
        if (lattice.LagUs > 0)
        {
            // Every ramp starts on the lower bound, so that one is left to the gateway's check.
            double highestEr = Math.Min(lattice.MaxDepthEr, lattice.Curve.HighestDepthEr);
            limits.Add(new HardwareLimit(CloudSystem.Lattice, "lattice.lag_us", -0.1 * highestEr, "lattice.max_depth_er", highestEr)
            {
                ByValue = experiment.DepthEr,
                BySlopeUs = experiment.DepthEr * lattice.LagUs,
            });
        }

        string? FindProblem(Waveform waveform) => ShotPlanner.Plan(apparatus, waveform, new PlanOptions()) is { Playable: false } plan
            ? ShotPlan.Explain(plan.Verdict)
            : null;
        return new Hardware(apparatus.Name, limits, coil.SampleUs, lattice.SampleUs, FindProblem);
    }

    private static HardwareLimit Inside(string minName, double min, string maxName, double max) =>
        new(CloudSystem.Trap, minName, min + (Headroom * (max - min)), maxName, max - (Headroom * (max - min)));

    /// <summary>
    /// The limit on byAmps·I + bySlope·I′. For a field B and an eddy fraction a, I = (B − aE)/(1 − a),
    /// where E is B through a low pass of (1 − a) times the eddy time.
    /// </summary>
    private static HardwareLimit OfCurrent(CoilSettings coil, Experiment experiment, HardwareLimit bounds, double byAmps, double bySlopeUs)
    {
        double eddy = coil.EddyFraction + coil.Eddy2Fraction, amps = coil.AmpsAt(experiment.TrapHz) / (1 - eddy);
        double memoryUs = eddy > 0 ? (1 - eddy) * ((coil.EddyFraction * coil.EddyUs) + (coil.Eddy2Fraction * coil.Eddy2Us)) / eddy : 1;
        return bounds with
        {
            ByValue = amps * (byAmps - (bySlopeUs * eddy / memoryUs)),
            BySlopeUs = amps * bySlopeUs,
            ByMemory = amps * eddy * ((bySlopeUs / memoryUs) - byAmps),
            MemoryUs = memoryUs,
        };
    }
}
