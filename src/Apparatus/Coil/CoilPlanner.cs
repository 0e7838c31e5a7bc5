using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Coil;

/// <summary>Rounds the coil's commands to a generator's table, and holds it against the coil's limits.</summary>
internal static class CoilPlanner
{
    public static OutputPlan Plan(CoilActuator coil, Capabilities model, ShotRequest request)
    {
        var limits = new CoilLimits(coil, model, request.EndingUs);
        var plan = new OutputPlan(limits.All) { Demands = [Voltage(limits, [])] };
        var clock = new SampleClock(coil.SampleUs, coil.DelayUs);
        var commands = new CoilCommands(coil, model, request);
        long leastSamples = commands.LeastSamples();
        if (leastSamples > limits.Memory.Limit.Bound)
        {
            limits.Memory.See(leastSamples, 0, clock.StartUs(leastSamples));
            return plan;
        }

        double[] amps = [.. commands.Amps()];
        limits.SeeCommands(amps, clock);
        if (!Array.TrueForAll(amps, OutputPlan.CanBeRounded))
        {
            return plan;
        }

        // A command that is on a limit but for rounding must not come out past it.
        var range = coil.OutputLimitsOn(model);
        var levels = amps.Select(command => command / coil.AmpsPerVolt);
        if (limits.CommandsAreInRange)
        {
            levels = levels.Select(level => Math.Clamp(level, range.Min, range.Max));
        }

        // The voltage is that of the rounded staircase, since that is what the supply gets. Its last level then holds.
        var table = Table.FromLevels(model, range, clock.StepNs, levels);
        double[] rounded = [.. table.Levels().Select(coil.CommandAt)];
        double allowance = CoilSupply.EdgeAllowance(coil, model, rounded.Length);
        double[] volts = Array.ConvertAll(CoilSupply.VoltsFor(coil, rounded), needed => allowance * needed);
        limits.SupplyVolts.See([.. volts.Select(Math.Abs), Math.Abs(rounded[^1]) * coil.ResistanceOhm], clock);
        limits.Memory.See(model.EntriesFor(table), 0, clock.StartUs(table.SampleCount));
        return plan with { Table = table, Commands = rounded, Demands = [Voltage(limits, volts)] };
    }

    private static Demand Voltage(CoilLimits limits, double[] volts) =>
        new("volts", "Voltage that the coil needs", "Voltage (V)", limits.SupplyVolts.Limit.Name, volts);
}
