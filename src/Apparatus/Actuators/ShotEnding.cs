namespace Bridge.Apparatus;

/// <summary>What follows the ramp and its hold.</summary>
public enum ShotEnding
{
    /// <summary>Smoothly back to the first row.</summary>
    Return,

    /// <summary>Lattice off at once, and the trap down as fast as its limits allow.</summary>
    Release,

    /// <summary>Stay at the last row.</summary>
    Hold,
}
