using Bridge.Protos.V1;
using Bridge.Simulator.Instruments;

namespace Bridge.Hil.Campaign;

/// <summary>What the client and the bench saw of one attempt.</summary>
internal sealed class Sighting(Attempt attempt)
{
    public Attempt Attempt => attempt;

    /// <summary>The client has asked for the trigger, or the sequencer has sent it.</summary>
    public bool Asked { get; set; }

    /// <summary>The interlock was open all along.</summary>
    public bool Barred { get; set; }

    /// <summary>A level was changed at a panel while the shot was armed or holding.</summary>
    public bool Meddled { get; set; }

    /// <summary>The instruments that have started a table. Use it under the rack's lock.</summary>
    public HashSet<Emulator> Started { get; } = [];

    public bool Fired => Started.Count > 0;

    public IReadOnlyList<Table> Checked { get; set; } = [];

    /// <summary>The gateway's latest word to the client.</summary>
    public Shot? Told { get; set; }

    public Simulator.Response.ShotRecord? Outputs { get; set; }
}
