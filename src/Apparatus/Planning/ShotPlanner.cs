using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Planning;

/// <summary>Turns a waveform into the instruments' tables, and holds them against every limit. Touches no instrument.</summary>
internal static class ShotPlanner
{
    /// <summary>A broken limit is no exception: see <see cref="ShotPlan.Playable"/>.</summary>
    /// <param name="apparatus">The bench.</param>
    /// <param name="waveform">What the atoms should see, with both of its scales.</param>
    /// <param name="options">What differs from the apparatus file.</param>
    /// <param name="wiring">Other instruments than the file's, such as a sequencer's outputs.</param>
    public static ShotPlan Plan(ApparatusSettings apparatus, Waveform waveform, PlanOptions? options = null, Wiring? wiring = null)
    {
        options ??= new PlanOptions();
        wiring ??= Wiring.Of(apparatus);
        var shot = apparatus.Shot with { End = options.End ?? apparatus.Shot.End, HoldMs = options.HoldMs ?? apparatus.Shot.HoldMs };
        Require("hold_ms", shot.HoldMs, Bounds.Between(0, ShotSettings.LongestMs));
        double trapHz = Require("trap_hz", waveform.TrapHz, Bounds.Positive);
        double depthEr = Require("depth_er", waveform.DepthEr, Bounds.NonNegative);

        var request = new ShotRequest(waveform, trapHz, depthEr, shot, options.Uncompensated);
        var trap = apparatus.Trap.Plan(wiring.Trap.Model, request);
        var lattice = apparatus.Lattice.Plan(wiring.Lattice.Model, request);
        var verdict = PlanVerdict.Of([.. trap.Watches, .. lattice.Watches]);
        List<LimitViolation> violations = [.. verdict.Violations];
        CheckTable(wiring.Trap, trap.Table, shot, violations);
        CheckTable(wiring.Lattice, lattice.Table, shot, violations);
        verdict = verdict with { Violations = [.. violations.OrderBy(violation => violation.StartUs)] };
        return new ShotPlan(apparatus with { Shot = shot }, waveform, options.Uncompensated, trap, lattice, verdict);
    }

    /// <summary>What only the instrument limits. A table that breaks a limit already is not blamed twice.</summary>
    private static void CheckTable(DeviceBinding device, Table? table, ShotSettings shot, List<LimitViolation> violations)
    {
        void Refuse(string limit, string message) => violations.Add(new LimitViolation($"{device.Name}.{limit}", 0, 0, 0, message));
        if (shot.End == ShotEnding.Hold && !device.Model.HoldsLastLevel)
        {
            Refuse("ending", $"The {device.Model.Name} cannot hold its last sample. End with 'return', after a longer hold_ms.");
        }
        else if (violations.Count == 0 && FindProblem(table, device) is { } problem)
        {
            Refuse("table", $"The {device.Model.Name} cannot play the {device.Name}'s table. {problem}");
        }
    }

    private static string? FindProblem(Table? table, DeviceBinding device) =>
        table is null ? "Its commands are out of all range." : TableCheck.FindProblem(table, device.Model, device.Limits);

    private static double Require(string name, double? value, Bounds bounds) =>
        value is { } number && bounds.Contains(number)
            ? number
            : throw new InputException($"{name} is missing or out of range. It must be {bounds}.");
}
