using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Hil.Outside;

/// <summary>The small cloud of falling.xmds: three frequencies, gravity, and a narrow beam through which the ramp lifts it.</summary>
internal static class FallingCloud
{
    public static string Toml(double durationUs) => FormattableString.Invariant($"""
        [condensate]
        species = "Rb87"
        scattering_length_a0 = 100.4
        atoms = 5000
        trap_hz = 100
        radial_hz = [120, 160]
        [lattice]
        wavelength_nm = 1064
        depth_er = 5
        waist_um = 40
        [model]
        radial = "follows-trap"
        gravity = true
        [ramp]
        duration_us = {durationUs}
        rise_us = {durationUs}
        """);

    public static Waveform Ramp(Experiment experiment)
    {
        var plain = experiment.PlainRamp();
        return experiment.WaveformOf(plain.TimeUs, [.. plain.Lattice.ToArray().Select(lattice => 1 + (0.3 * lattice))], plain.Lattice);
    }
}
