namespace Bridge.Physics.Model;

/// <summary>An atom that labs condense.</summary>
/// <param name="Name">As in an experiment file.</param>
/// <param name="MassAmu">The atomic mass.</param>
/// <param name="ScatteringLengthA0">A typical s-wave scattering length, in Bohr radii.</param>
/// <param name="IsTuned">Whether it is condensed near a Feshbach resonance, so that no default can be trusted.</param>
internal sealed record Species(string Name, double MassAmu, double ScatteringLengthA0, bool IsTuned = false)
{
    public static IReadOnlyList<Species> All { get; } =
    [
        new("Li7", 7.016003437, -27.6, IsTuned: true),
        new("Na23", 22.989769282, 54.5),
        new("K39", 38.963706486, -33, IsTuned: true),
        new("K41", 40.961825258, 60.5),
        new("Rb85", 84.911789738, -443, IsTuned: true),
        new("Rb87", 86.909180531, 100.4),
        new("Sr84", 83.9134191, 123),
        new("Cs133", 132.905451961, 210, IsTuned: true),
        new("Yb174", 173.9388664, 105),
    ];
}
