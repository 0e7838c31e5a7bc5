using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Lattice;

/// <summary>Rounds the lattice's commands to an instrument's table, and holds it against the lattice's limits.</summary>
internal static class LatticePlanner
{
    public static OutputPlan Plan(LatticeActuator lattice, Capabilities model, ShotRequest request)
    {
        var limits = new LatticeLimits(lattice, model);
        var plan = new OutputPlan(limits.All);
        var waveform = request.Waveform;
        var clock = new SampleClock(lattice.SampleUs, lattice.DelayUs);
        LimitWatch[] depthWatches = [limits.MinDepth, limits.MaxDepth];

        // The rows come first: a sample's mean could hide one that is out of range.
        foreach (var watch in depthWatches)
        {
            for (int row = 0; row < waveform.TimeUs.Length; row++)
            {
                watch.See(request.DepthEr * waveform.Lattice[row], waveform.TimeUs[row], waveform.TimeUs[row]);
            }
        }

        var commands = new LatticeCommands(lattice, model, request);
        limits.Samples.See(commands.RampSamples(), 0, waveform.DurationUs);
        if (limits.Samples.IsBroken)
        {
            return plan;
        }

        double[] depths = commands.RampDepthsEr();
        foreach (var watch in depthWatches.Where(watch => !watch.IsBroken))
        {
            watch.See(depths, clock);
        }

        if (!depths.Append(request.DepthEr * waveform.Lattice[^1]).All(OutputPlan.CanBeRounded))
        {
            return plan;
        }

        var table = Table.FromLevels(model, lattice.OutputLimitsOn(model), clock.StepNs, commands.Levels(depths));
        limits.Memory.See(model.EntriesFor(table), 0, clock.StartUs(table.SampleCount));
        return plan with { Table = table, Commands = depths };
    }
}
