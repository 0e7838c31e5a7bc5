using Bridge.Apparatus;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Planning;
using Bridge.Numerics.Filters;
using Bridge.Optimizer.Limits;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Lab.Optimizing;

/// <summary>Tells the optimiser what an apparatus can play: smooth limits to steer by, and the gateway's own check to pass.</summary>
internal static class HardwareLimits
{
    /// <summary>The share of a range that is kept free for the gateway's sampling and rounding.</summary>
    private const double Headroom = 0.005;

    public static Hardware Of(Apparatus apparatus, Experiment experiment)
    {
        var coil = apparatus.Coil;
        var lattice = apparatus.Lattice;
        double restingAmps = coil.AmpsAt(experiment.TrapHz);
        var command = OfCurrent(coil, restingAmps, byAmps: 1, bySlopeUs: coil.LagUs);
        var voltage = OfCurrent(coil, restingAmps, byAmps: coil.ResistanceOhm, bySlopeUs: coil.InductanceUh);
        List<HardwareLimit> limits =
        [
            WithHeadroom(command, new("coil.min_amps", coil.MinAmps), new("coil.max_amps", coil.MaxAmps)),
            WithHeadroom(voltage, new("coil.supply_volts", -coil.SupplyVolts), new("coil.supply_volts", coil.SupplyVolts)),
        ];
        if (lattice.LagUs > 0)
        {
            // Every ramp starts on the lower bound, so that one is left to the gateway's check.
            double highestEr = Math.Min(lattice.MaxDepthEr, lattice.Curve.HighestDepthEr);
            var commandedEr = new LinearFilter(experiment.DepthEr, experiment.DepthEr * lattice.LagUs);
            limits.Add(new HardwareLimit(
                RampControl.Lattice, commandedEr, new("lattice.lag_us", -0.1 * highestEr), new("lattice.max_depth_er", highestEr)));
        }

        string? FindProblem(Waveform waveform) => ShotPlanner.Plan(apparatus, waveform, new PlanOptions()) is { Playable: false } plan
            ? ShotPlan.Explain(plan.Verdict)
            : null;
        return new Hardware(apparatus.Name, limits)
        {
            TrapSampleUs = coil.SampleUs,
            LatticeSampleUs = lattice.SampleUs,
            TrapScaleName = "coil.reference_amps",
            FindProblem = FindProblem,
        };
    }

    private static HardwareLimit WithHeadroom(LinearFilter filter, NamedBound min, NamedBound max)
    {
        double margin = Headroom * (max.Value - min.Value);
        return new HardwareLimit(
            RampControl.Trap, filter, min with { Value = min.Value + margin }, max with { Value = max.Value - margin });
    }

    /// <summary>The filter from K/K0 to byAmps·I + bySlope·I′, where I is the coil's current.</summary>
    /// <remarks>
    /// With the field B in amperes and an eddy fraction a, I = (B − aE)/(1 − a), where E is B through a low pass whose time τ is
    /// (1 − a) times the eddy time. As E′ = (B − E)/τ,
    /// <code>(1 − a)(byAmps·I + bySlope·I′) = (byAmps − bySlope·a/τ) B + bySlope·B′ + a (bySlope/τ − byAmps) E</code>
    /// Two eddy currents are taken as one, of their summed fraction and their mean time.
    /// </remarks>
    private static LinearFilter OfCurrent(CoilSettings coil, double restingAmps, double byAmps, double bySlopeUs)
    {
        double eddy = coil.EddyFraction + coil.Eddy2Fraction;
        double amps = restingAmps / (1 - eddy);
        if (eddy == 0)
        {
            return new LinearFilter(amps * byAmps, amps * bySlopeUs);
        }

        double timeUs = (1 - eddy) * ((coil.EddyFraction * coil.EddyUs) + (coil.Eddy2Fraction * coil.Eddy2Us)) / eddy;
        return new LinearFilter(
            amps * (byAmps - (bySlopeUs * eddy / timeUs)),
            amps * bySlopeUs,
            new LowPassTerm(amps * eddy * ((bySlopeUs / timeUs) - byAmps), timeUs));
    }
}
