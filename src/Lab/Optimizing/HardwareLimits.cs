using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Planning;
using Bridge.Optimizer.Limits;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Lab.Optimizing;

/// <summary>Tells the optimiser what an apparatus can play: its actuators' smooth limits to steer by, and the planner's check to pass.</summary>
internal static class HardwareLimits
{
    public static Hardware Of(ApparatusSettings apparatus, Experiment experiment)
    {
        IEnumerable<HardwareLimit> LimitsOf(Actuator actuator, RampControl control) => actuator.SmoothLimits(experiment.Scale).Select(limit =>
            new HardwareLimit(control, limit.Filter, new NamedBound(limit.MinName, limit.Min), new NamedBound(limit.MaxName, limit.Max)));
        string? FindProblem(Waveform waveform) =>
            ShotPlanner.Plan(apparatus, waveform) is { Playable: false } plan ? plan.Verdict.Explain() : null;

        HardwareLimit[] limits = [.. LimitsOf(apparatus.Trap, RampControl.Trap), .. LimitsOf(apparatus.Lattice, RampControl.Lattice)];
        return new Hardware(apparatus.Name, limits)
        {
            TrapSampleUs = apparatus.Trap.SampleUs,
            LatticeSampleUs = apparatus.Lattice.SampleUs,
            TrapScaleName = apparatus.Trap.ScaleKey,
            FindProblem = FindProblem,
        };
    }
}
