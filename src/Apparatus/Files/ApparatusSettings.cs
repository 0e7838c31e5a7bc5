using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Lattice;

namespace Bridge.Apparatus;

/// <summary>A bench, as its apparatus file describes it. <see cref="ApparatusFile"/> reads one.</summary>
public sealed record ApparatusSettings
{
    internal ApparatusSettings(TrapActuator trap, LatticeActuator lattice, ShotSettings shot)
    {
        Trap = trap;
        Lattice = lattice;
        Shot = shot;
    }

    /// <summary>The file's name, for messages.</summary>
    public string Name { get; internal init; } = "apparatus";

    /// <summary>The file's text. It holds no secrets: the reader refuses them.</summary>
    public string Toml { get; internal init; } = "";

    /// <summary>The full path of the file, or null if it was not read from one.</summary>
    internal string? FilePath { get; init; }

    internal TrapActuator Trap { get; init; }

    internal LatticeActuator Lattice { get; init; }

    internal ShotSettings Shot { get; init; }

    internal InterlockSettings? Interlock { get; init; }

    internal ExportSettings? Export { get; init; }

    internal MqttSettings Mqtt { get; init; } = new();

    internal Actuator[] Actuators => [Trap, Lattice];
}
