using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;
using Bridge.DeviceGateway.Drivers;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Table = Bridge.Apparatus.Instruments.Table;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Apparatus.Planning;

/// <summary>Turns a waveform into the instruments' tables, and holds them against every limit. Touches no instrument.</summary>
internal static class ShotPlanner
{
    // Far beyond any limit, and far from overflow in what is derived from it.
    private const double Absurd = 1e12;

    /// <summary>A broken limit is no exception: see <see cref="ShotPlan.Playable"/>.</summary>
    /// <param name="apparatus">The bench.</param>
    /// <param name="waveform">What the atoms should see, with both of its scales.</param>
    /// <param name="options">What differs from the apparatus file.</param>
    /// <param name="wiring">Other instruments than the file's, such as a sequencer's outputs.</param>
    public static ShotPlan Plan(Apparatus apparatus, Waveform waveform, PlanOptions? options = null, Wiring? wiring = null)
    {
        options ??= new PlanOptions();
        wiring ??= Wiring.Of(apparatus);
        var shot = apparatus.Shot with { End = options.End ?? apparatus.Shot.End, HoldMs = options.HoldMs ?? apparatus.Shot.HoldMs };
        Require("hold_ms", shot.HoldMs, Bounds.Between(0, ApparatusFile.LongestMs));
        double ampsAtK0 = apparatus.Coil.AmpsAt(Require("trap_hz", waveform.TrapHz, Bounds.Positive));
        double depthEr = Require("depth_er", waveform.DepthEr, Bounds.NonNegative);

        var limits = new ShotLimits(apparatus, wiring, waveform.DurationUs + (shot.HoldMs * 1000));
        var plan = new ShotPlan(apparatus with { Shot = shot }, waveform, options.Uncompensated);
        plan = WithCoil(plan, wiring.Coil, ampsAtK0, limits);
        plan = WithLattice(plan, wiring.Lattice, depthEr, limits);
        return plan with { Verdict = Judge(plan, wiring, limits) };
    }

    private static ShotPlan WithCoil(ShotPlan plan, DeviceBinding device, double ampsAtK0, ShotLimits limits)
    {
        var coil = plan.Apparatus.Coil;
        var clock = new SampleClock(coil.SampleUs, coil.DelayUs);
        var commands = new CoilCommands(device, coil, plan.Apparatus.Shot, plan.Uncompensated);
        long least = commands.LeastSamples(plan.Waveform);
        if (least > limits.CoilMemory.Limit.Bound)
        {
            limits.CoilMemory.See(least, 0, clock.StartUs(least));
            return plan;
        }

        double[] amps = [.. commands.Amps(plan.Waveform, ampsAtK0)];
        See(amps, clock, limits.MinAmps, limits.MaxAmps);
        if (!Array.TrueForAll(amps, value => Math.Abs(value) < Absurd))
        {
            return plan;
        }

        // The voltage is that of the rounded staircase, since that is what the supply gets.
        bool inRange = !limits.MinAmps.IsBroken && !limits.MaxAmps.IsBroken;
        var levels = amps.Select(value => value / coil.AmpsPerVolt)
            .Select(level => inRange ? Math.Clamp(level, device.Limits.Min, device.Limits.Max) : level);
        var table = Table.FromLevels(device.Model, device.Limits, device.SampleNs, levels);
        double[] rounded =
            [.. table.Steps.SelectMany(step => Enumerable.Repeat(table.LevelOf(step.Code) * coil.AmpsPerVolt, step.Samples))];
        double[] volts = Array.ConvertAll(rounded, new CoilResponse(coil, rounded[0]).Step);
        See([.. volts.Select(Math.Abs), Math.Abs(rounded[^1]) * coil.ResistanceOhm], clock, limits.SupplyVolts);
        limits.CoilMemory.See(device.Model.EntriesFor(table), 0, clock.StartUs(table.SampleCount));
        return plan with { Coil = table, CommandAmps = rounded, CoilVolts = volts };
    }

    private static ShotPlan WithLattice(ShotPlan plan, DeviceBinding device, double depthEr, ShotLimits limits)
    {
        var (lattice, waveform) = (plan.Apparatus.Lattice, plan.Waveform);
        var clock = new SampleClock(lattice.SampleUs, lattice.DelayUs);

        // The rows come first: a sample's mean could hide one that is out of range.
        for (int row = 0; row < waveform.TimeUs.Length; row++)
        {
            limits.MinDepth.See(depthEr * waveform.Lattice[row], waveform.TimeUs[row], waveform.TimeUs[row]);
            limits.MaxDepth.See(depthEr * waveform.Lattice[row], waveform.TimeUs[row], waveform.TimeUs[row]);
        }

        var commands = new LatticeCommands(device, lattice, plan.Apparatus.Shot, plan.Uncompensated);
        limits.LatticeSamples.See(commands.RampSamples(waveform), 0, waveform.DurationUs);
        if (limits.LatticeSamples.IsBroken)
        {
            return plan;
        }

        double[] depths = commands.RampDepthsEr(waveform, depthEr);
        See(depths, clock, [.. new[] { limits.MinDepth, limits.MaxDepth }.Where(watch => !watch.IsBroken)]);
        if (!depths.Append(depthEr * waveform.Lattice[^1]).All(value => Math.Abs(value) < Absurd))
        {
            return plan;
        }

        var table = Table.FromLevels(device.Model, device.Limits, device.SampleNs, commands.Drives(waveform, depthEr, depths));
        limits.LatticeMemory.See(device.Model.EntriesFor(table), 0, clock.StartUs(table.SampleCount));
        return plan with { Lattice = table, CommandDepthEr = depths };
    }

    private static Verdict Judge(ShotPlan plan, Wiring wiring, ShotLimits limits)
    {
        var verdict = new Verdict();
        foreach (var watch in limits.All)
        {
            watch.Report(verdict);
        }

        void Refuse(string limit, string message) => verdict.Violations.Add(new Violation { Limit = limit, Message = message });
        foreach (var (device, table) in new[] { (wiring.Coil, plan.Coil), (wiring.Lattice, plan.Lattice) })
        {
            if (plan.Apparatus.Shot.End == ShotEnding.Hold && !device.Model.HoldsLastLevel)
            {
                Refuse(
                    $"{device.Name}.ending",
                    $"The {device.Driver.Name} cannot hold its last sample. End with 'return', after a longer hold_ms.");
            }
            else if (verdict.Violations.Count == 0 && LastProblem(table, device) is { } problem)
            {
                Refuse($"{device.Name}.table", $"The {device.Driver.Name} cannot play the {device.Name}'s table. {problem}");
            }
        }

        var inOrder = verdict.Violations.OrderBy(violation => violation.StartUs).ToList();
        return new Verdict { Playable = inOrder.Count == 0, Margins = { verdict.Margins }, Violations = { inOrder } };
    }

    private static string? LastProblem(Table? table, DeviceBinding device) =>
        table is null ? "Its commands are out of all range." : TableCheck.FindProblem(table, device.Model, device.Limits);

    private static void See(double[] samples, SampleClock clock, params LimitWatch[] watches)
    {
        foreach (var watch in watches)
        {
            for (int sample = 0; sample < samples.Length; sample++)
            {
                watch.See(samples[sample], clock.StartUs(sample), clock.StartUs(sample + 1));
            }
        }
    }

    private static double Require(string name, double? value, Bounds bounds) =>
        value is { } number && bounds.Contains(number)
            ? number
            : throw new InputException($"{name} is missing or out of range. It must be {bounds}.");
}
