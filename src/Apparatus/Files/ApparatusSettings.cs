using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Lattice;

namespace Bridge.Apparatus;

/// <summary>A bench, as its apparatus file describes it.</summary>
internal sealed record Apparatus
{
    public required CoilSettings Coil { get; init; }

    public required LatticeSettings Lattice { get; init; }

    public required ShotSettings Shot { get; init; }

    public InterlockSettings? Interlock { get; init; }

    public ExportSettings? Export { get; init; }

    public MqttSettings Mqtt { get; init; } = new();

    /// <summary>The file's name, for messages.</summary>
    public string Name { get; init; } = "apparatus";

    /// <summary>The file's text, for the journal. It holds no secrets: the reader refuses them.</summary>
    public string Toml { get; init; } = "";
}
