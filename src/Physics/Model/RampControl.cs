namespace Bridge.Physics.Model;

/// <summary>The two functions of time that make up a ramp.</summary>
internal enum RampControl
{
    /// <summary>K/K0.</summary>
    Trap,

    /// <summary>S.</summary>
    Lattice,
}
