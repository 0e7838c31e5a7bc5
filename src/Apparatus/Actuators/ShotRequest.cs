using Bridge.Waveforms;

namespace Bridge.Apparatus.Actuators;

/// <summary>What an actuator is asked to plan.</summary>
/// <param name="Waveform">What the atoms should see.</param>
/// <param name="TrapHz">The trap's frequency at K/K0 = 1.</param>
/// <param name="DepthEr">The lattice's depth at S = 1.</param>
/// <param name="Shot">The hold and the ending.</param>
/// <param name="Uncompensated">Whether its response and delay are left uncorrected.</param>
internal sealed record ShotRequest(Waveform Waveform, double TrapHz, double DepthEr, ShotSettings Shot, bool Uncompensated)
{
    /// <summary>When the hold is over.</summary>
    public double EndingUs => Waveform.DurationUs + (Shot.HoldMs * 1000);
}
