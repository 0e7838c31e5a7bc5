namespace Bridge.Testing;

/// <summary>An experiment that takes a moment to optimise, and that the example apparatus can play.</summary>
internal static class SmallCloud
{
    /// <summary>It ends inside [optimize], so keys can be added.</summary>
    public const string Toml = """
        [condensate]
        species = "Na23"
        atoms = 30_000
        trap_hz = 60
        radial_hz = 120
        [lattice]
        wavelength_nm = 1064
        depth_er = 8
        [ramp]
        duration_us = 1000
        rise_us = 500
        [optimize]

        """;
}
