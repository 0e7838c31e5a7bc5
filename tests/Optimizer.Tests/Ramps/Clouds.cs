using Bridge.Physics;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Tests.Ramps;

internal static class Clouds
{
    /// <summary>Few sites and a short ramp, so that a whole search takes a moment.</summary>
    public static Experiment Small(RampGoal goal, RadialMotion radial = RadialMotion.Frozen, double riseUs = 400)
    {
        var experiment = Experiment.Parse(FormattableString.Invariant($"""
            [condensate]
            species = "Rb87"
            atoms = 10_000
            trap_hz = 60
            radial_hz = 90
            [lattice]
            wavelength_nm = 1064
            depth_er = 8
            [ramp]
            duration_us = 1000
            rise_us = {riseUs}
            """));
        return experiment.With(experiment.Model with { Radial = radial }).With(goal);
    }

    /// <summary>A few thousand atoms with three frequencies, gravity, a beam of finite waist and a hold.</summary>
    public static Experiment Sagging(string rest = "", double durationUs = 6000, string beam = "waist_um = 100") =>
        Experiment.Parse(FormattableString.Invariant($"""
            [condensate]
            species = "Rb87"
            atoms = 3000
            trap_hz = 110
            radial_hz = [140, 190]
            [lattice]
            wavelength_nm = 1064
            depth_er = 6
            {beam}
            [model]
            radial = "follows-trap"
            gravity = true
            [ramp]
            duration_us = {durationUs}
            hold_ms = 2
            {rest}
            """));

    public static Experiment Example(string name) => Experiment.Load(Repository.Example(name));
}
