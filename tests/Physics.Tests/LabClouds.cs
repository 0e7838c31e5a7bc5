namespace Bridge.Physics.Tests;

internal static class LabClouds
{
    /// <summary>A few thousand rubidium atoms. The arguments are values, or whole lines, of its file.</summary>
    public static Experiment Small(
        string radialHz = "[120, 160]",
        string radial = "\"follows-trap\"",
        string gravity = "true",
        string beam = "waist_um = 60",
        string ramp = "duration_us = 3000\nhold_ms = 1",
        string atoms = "4000",
        string rest = "") => Experiment.Parse($"""
        [condensate]
        species = "Rb87"
        atoms = {atoms}
        trap_hz = 100
        radial_hz = {radialHz}
        [lattice]
        wavelength_nm = 1064
        depth_er = 6
        {beam}
        [model]
        radial = {radial}
        gravity = {gravity}
        [ramp]
        {ramp}
        {rest}
        """);
}
